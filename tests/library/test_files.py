"""Against a server on loopback, with a stand-in for the archive."""

import hashlib
import io
import threading
import zipfile
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

import hubopt
from hubopt.library import files

NODES = b"10\n" + b"".join(b"%d %d\n" % (n, n * n) for n in range(10)) + b"1 " * 100
CAPACITIES = b"50\n" * 10


def packed(nodes=NODES):
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_LZMA) as archive:
        archive.writestr("AP/10.3", nodes)
        archive.writestr("AP/CapT.10", CAPACITIES)
    return content.getvalue()


ARCHIVE = packed()


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        status, body, length = self.server.answer
        self.send_response(status)
        self.send_header("Content-Length", str(length))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@pytest.fixture(autouse=True)
def server(monkeypatch, tmp_path):
    server = HTTPServer(("127.0.0.1", 0), Handler)
    server.asked, server.answer = [], (200, ARCHIVE, len(ARCHIVE))
    contents = {"APdata.zip": ARCHIVE, "10.3": NODES, "CapT.10": CAPACITIES}
    checksums = {name: hashlib.sha256(content).hexdigest() for name, content in contents.items()}
    monkeypatch.setattr(files, "ADDRESS", f"http://127.0.0.1:{server.server_port}/data/")
    monkeypatch.setattr(files, "checksums", lambda: checksums)
    monkeypatch.setattr(files, "cache_folder", lambda: tmp_path / "cache")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.delenv("HUBOPT_DATA")
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    yield server
    server.shutdown()
    server.server_close()


def test_downloads_once_and_again_if_the_copy_is_damaged(server, tmp_path, capfd):
    assert hubopt.load("ap10t").capacity.tolist() == [50] * 10
    assert hubopt.load("AP10").name == "AP10"
    assert server.asked == ["/data/APdata.zip"]
    (tmp_path / "cache/APdata.zip").write_bytes(ARCHIVE[:99])
    assert hubopt.load("AP10").flow.sum() == 100
    assert len(server.asked) == 2
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        ((200, b"<html>", 6), "wrong SHA-256"),
        ((200, ARCHIVE[:99], len(ARCHIVE)), "was cut"),
        ((404, b"", 0), "answered 404"),
        (None, "connection failed"),
    ],
)
def test_a_failed_download_leaves_nothing_and_says_what_to_put_where(server, tmp_path, answer, cause):
    server.answer = answer
    if answer is None:
        server.shutdown()
        server.server_close()
    with pytest.raises(hubopt.HubOptError, match=cause) as raised:
        hubopt.load("AP10")
    assert f"Fetch {files.ADDRESS}APdata.zip and put it into {tmp_path / 'cache'}," in str(raised.value)
    assert list((tmp_path / "cache").iterdir()) == []
    (tmp_path / "cache/APdata.zip").write_bytes(ARCHIVE)
    assert len(hubopt.load("AP10").hubs) == 10


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        *((name, NODES, None) for name in ("10.3", "ap/10.3", "APdata/AP/10.3")),
        ("APdata.zip", ARCHIVE, None),
        ("other.txt", b"", "lacks 10.3. Put http://.*APdata.zip into"),
        ("10.3", NODES + b"2", "is not the published 10.3"),
        ("APdata.zip", packed(NODES + b"2"), "is not the published 10.3"),
        ("APdata.zip", ARCHIVE[:99], "cut short or damaged"),
    ],
    ids=range(8),
)
def test_a_folder_of_ones_own_is_checked_and_nothing_is_downloaded(
    server, tmp_path, monkeypatch, name, content, cause
):
    monkeypatch.setenv("HUBOPT_DATA", str(tmp_path / "own"))
    with pytest.raises(hubopt.InputError, match="must name a folder"):
        hubopt.load("AP10")
    (tmp_path / "own" / name).parent.mkdir(parents=True)
    (tmp_path / "own" / name).write_bytes(content)
    if cause:
        with pytest.raises(hubopt.InputError, match=cause):
            hubopt.load("AP10")
    else:
        assert hubopt.load("AP10").flow.sum() == 100
    assert server.asked == []
