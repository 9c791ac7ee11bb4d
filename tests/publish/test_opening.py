import os
import time
from http.client import HTTPConnection
from queue import Queue
from urllib.parse import urlsplit

from mssteach.publish import opening

ADDRESS = "http://127.0.0.1:8866/?token=lasting"


def ticket():
    handed = Queue()
    opening.open_privately(ADDRESS, handed.put)
    return urlsplit(handed.get(timeout=10))


def connect(address):
    connection = HTTPConnection(address.netloc, timeout=10)
    connection.connect()
    return connection


def led_to(connection, path):
    connection.request("GET", path)
    return connection.getresponse().getheader("Location")


def test_only_the_ticket_leads_on_and_only_once():
    address = ticket()
    with connect(address).sock:  # A browser's spare connection holds nothing up.
        paths = ["/", "/favicon.ico", address.path[:-1], address.path, address.path]
        led = [led_to(connect(address), path) for path in paths]
    assert led == [None, None, None, ADDRESS, None]


def test_a_ticket_that_is_not_used_lapses(monkeypatch):
    monkeypatch.setattr(opening, "PATIENCE", 2)
    address = ticket()
    connection = connect(address)
    time.sleep(2.1)
    assert led_to(connection, address.path) is None


def test_another_user_neither_uses_nor_spoils_the_ticket(tmp_path, monkeypatch):
    address, table = ticket(), tmp_path / "tcp"
    monkeypatch.setattr(opening, "SOCKET_TABLES", (tmp_path / "absent", table))
    for owner, place in [(os.geteuid() + 1, None), (os.geteuid(), ADDRESS)]:
        connection = connect(address)
        ends = f"0100007F:{connection.sock.getsockname()[1]:04X} 0100007F:{address.port:04X}"
        table.write_text(
            "sl local_address rem_address st tx_queue rx_queue tr tm->when retrnsmt uid timeout\n"
            f" 0: {ends} 01 00000000:00000000 00:00000000 00000000 {owner} 0 4711 1\n"
        )
        assert led_to(connection, address.path) == place
