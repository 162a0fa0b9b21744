import pytest


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1251"])
def test_faulty_settings_reach_the_webhook_in_any_encoding(plant, webhook, encoding):
    url, messages = webhook
    text = f'notify_url = "{url}"\r\n# цех\r\n[broken'
    (plant.root / "resurs.toml").write_bytes(text.encode(encoding))
    plant.run(exit_code=2)
    assert [message["status"] for message in messages] == ["failed"]
