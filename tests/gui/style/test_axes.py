from workstation.gui.style.axes import Scale


def test_ticks_are_round_and_keep_their_distance():
    assert Scale(-230, 120, 100, 0).ticks(20) == [-200, -100, 0, 100]
