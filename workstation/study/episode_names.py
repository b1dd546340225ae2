"""What an episode is called on the screen and on paper."""

from workstation.analysis import EpisodeKind

EPISODE_NAMES = {
    EpisodeKind.ATRIAL_FIBRILLATION: "Atrial fibrillation",
    EpisodeKind.ATRIAL_FLUTTER: "Atrial flutter",
    EpisodeKind.VENTRICULAR_FIBRILLATION: "Ventricular fibrillation or flutter",
    EpisodeKind.UNREADABLE: "Artefact: not analysed",
    EpisodeKind.ASYSTOLE_OR_SIGNAL_LOSS: "Asystole or signal loss",
    EpisodeKind.UNLABELLED: "Beats without labels",
    EpisodeKind.SECOND_DEGREE_BLOCK: "Second-degree AV block",
    EpisodeKind.COMPLETE_BLOCK: "Complete AV block",
    EpisodeKind.JUNCTIONAL: "Junctional rhythm",
}
