"""What an episode is called on the screen and on paper."""

from workstation.analysis import EpisodeKind
from workstation.language import Text

EPISODE_NAMES = {
    EpisodeKind.ATRIAL_FIBRILLATION: Text("Atrial fibrillation"),
    EpisodeKind.ATRIAL_FLUTTER: Text("Atrial flutter"),
    EpisodeKind.VENTRICULAR_FIBRILLATION: Text("Ventricular fibrillation or flutter"),
    EpisodeKind.UNREADABLE: Text("Artefact: not analysed"),
    EpisodeKind.ASYSTOLE_OR_SIGNAL_LOSS: Text("Asystole or signal loss"),
    EpisodeKind.UNLABELLED: Text("Beats without labels"),
    EpisodeKind.SECOND_DEGREE_BLOCK: Text("Second-degree AV block"),
    EpisodeKind.COMPLETE_BLOCK: Text("Complete AV block"),
    EpisodeKind.JUNCTIONAL: Text("Junctional rhythm"),
}
