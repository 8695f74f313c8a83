def test_the_work_queue_refuses_a_view_that_it_does_not_have_and_names_those_it_has(client, staff):
    client.force_login(staff())
    assert [client.get("/queue/", {"view": each}).status_code for each in ("", "mine", "all", "past")] == [200] * 4
    page = client.get("/queue/", {"view": "missed"})
    assert page.status_code == 400
    assert "mine, all or past" in page.text
