"""What a study remembers of its recording, to find it again and check that it is unchanged."""

from dataclasses import dataclass, replace
from datetime import datetime

from workstation.language import Text
from workstation.recording import Clock, Lead, PatientMark, Recording, RecordingError
from workstation.recording.model import OpenOptions, Patient
from workstation.recording.signal import LeadSpans
from workstation.recording.watch import Stamp, Watch
from workstation.study.own_words import OwnWords
from workstation.study.review import Review
from workstation.study.settings import Settings


@dataclass(frozen=True)
class Fingerprint:
    """Identifies a recording by its content."""

    digest: str
    """SHA-256 over the SHA-256 of each of the recording's files."""
    stamps: tuple[Stamp, ...]
    """The size and times of each file. While they are unchanged, it need not be read again."""

    @classmethod
    def of(cls, recording: Recording, known: "Fingerprint | None" = None) -> "Fingerprint":
        """Read the recording's files, unless their stamps are those of the `known` fingerprint."""
        watch = recording.watch or Watch.of(recording.files)
        telling = all(changed_at for *_, changed_at in watch.stamps)
        vouched = known.digest if known and telling and known.stamps == watch.stamps else ""
        return cls(watch.digest(vouched), watch.stamps)


@dataclass(frozen=True)
class Origin:
    """Where the recording is, and what was read from it when the study was made.

    It is the state before any edit, so no later reader or default can change that state.
    """

    path: str
    options: OpenOptions
    fingerprint: Fingerprint
    sample_count: int
    clock: Clock
    leads: tuple[Lead, ...]
    simulated: bool
    patient: Patient
    marks: tuple[PatientMark, ...]
    warnings: tuple[OwnWords, ...]
    settings: Settings
    labels_file: str
    relative_path: str = ""
    """From the study's folder, for when the two are moved together."""
    retimed: bool = False
    lead_off: LeadSpans = ()
    created_at: datetime | None = None
    """When the study was made. Format 1 does not say."""

    @classmethod
    def of(
        cls, recording: Recording, first: Review, fingerprint: Fingerprint | None = None
    ) -> "Origin":
        """Refuses a recording that no longer has `fingerprint`, taken before the analysis."""
        now = Fingerprint.of(recording, fingerprint)
        if fingerprint and now.digest != fingerprint.digest:
            raise RecordingError(
                Text(
                    "{path} changed while it was analysed; wait until it is complete.",
                    path=recording.path,
                )
            )
        return cls(
            str(recording.path.absolute()),
            recording.options,
            now,
            recording.signal.sample_count,
            recording.clock,
            recording.signal.leads,
            recording.simulated,
            recording.patient,
            recording.marks,
            recording.warnings,
            first.settings,
            first.labels_file,
            retimed=recording.retimed,
            lead_off=recording.signal.lead_off,
            created_at=datetime.now().astimezone(),
        )

    def fits(self, recording: Recording, fingerprint: Fingerprint) -> bool:
        """Whether this is the recording that the study was made from, read in the same way."""
        signal = recording.signal
        return (
            fingerprint.digest == self.fingerprint.digest
            and signal.sample_count == self.sample_count
            and signal.sampling_rate_hz == self.clock.sampling_rate_hz
            and len(signal.leads) == len(self.leads)
            and recording.retimed == self.retimed
        )

    def as_first_opened(self, recording: Recording) -> Recording:
        """The recording with the clock, patient, marks and warnings that the study stored."""
        return replace(
            recording,
            signal=replace(recording.signal, lead_off=self.lead_off),
            clock=self.clock,
            patient=self.patient,
            marks=self.marks,
            warnings=self.warnings,
            simulated=self.simulated,
            pending_scan=None,
        )
