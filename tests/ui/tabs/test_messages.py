def test_replay_from_a_message_and_back(operator, folder):
    window = operator.start(folder)
    operator.click_row(1)
    operator.menu("Messages")
    panel = window.tabs.panels["Messages"]
    panel.table.setCurrentItem(panel.table.topLevelItem(0))
    assert "CCSDS_CDM_VERS" in panel.text.toPlainText()
    operator.click(panel.replay)
    assert [event.event.message_count for event in window.event_list.listed()] == [1]
    assert window.banners.replay.isVisible()
    operator.menu("Replay")
    assert len(window.event_list.listed()) == 3
