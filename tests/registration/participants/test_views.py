def test_an_id_with_a_nul_in_it_is_not_found(client, staff):
    client.force_login(staff())
    assert client.get("/participants/A%00/").status_code == 404
