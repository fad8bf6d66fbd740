"""The benchmarks' files, from the user's folder or from a download. Each is checked by its hash."""

import hashlib
import logging
import lzma
import os
import zipfile
import zlib
from collections.abc import Iterator
from functools import cache
from pathlib import Path, PurePosixPath

from platformdirs import user_cache_path

from hubopt.errors import HubOptError, InputError

ADDRESS = (
    "https://raw.githubusercontent.com/andreas-ernst/Mathprog-ORlib/"
    "7e9b6203f81af145774dc4ef467c6bce7bc03a03/data/"
)
_SECONDS_OF_SILENCE = 30
_MOST_BYTES = 16 * 2**20  # The largest file has under a quarter of this.


def file_text(name: str) -> str:
    archive = {"CAB25.txt": "CABdata.zip", "USA423.txt": "USA423data.zip"}.get(name, "APdata.zip")
    if given := os.environ.get("HUBOPT_DATA"):
        folder = Path(given).expanduser()
        if not folder.is_dir():
            raise InputError(f"HUBOPT_DATA must name a folder, and {folder} is none")
    else:
        folder = cache_folder()
        _download(archive, folder)
    altered = None
    for place, content in _copies(name, archive, folder):
        if hashlib.sha256(content).hexdigest() == checksums()[name]:
            return content.decode("latin-1")
        altered = place
    fault = (
        f"{altered} is not the published {name}: its SHA-256 differs" if altered else f"{folder} lacks {name}"
    )
    raise InputError(
        f"{fault}. Put {ADDRESS}{archive} into {folder}" + ", or unset HUBOPT_DATA" * bool(given)
    )


def cache_folder() -> Path:
    return user_cache_path("hubopt") / "data"


@cache
def checksums() -> dict[str, str]:
    lines = Path(__file__).with_name("checksums.txt").read_text(encoding="ascii").splitlines()
    return {name: digest for digest, name in map(str.split, lines)}


def _copies(name: str, archive: str, folder: Path) -> Iterator[tuple[str, bytes]]:
    """The file as it may lie in the folder: unpacked, up to two levels down, or in its archive."""
    for pattern in (name, f"*/{name}", f"*/*/{name}"):
        for path in filter(Path.is_file, sorted(folder.glob(pattern))):
            with path.open("rb") as file:
                yield str(path), file.read(_MOST_BYTES)
    if (path := folder / archive).is_file():
        try:
            with zipfile.ZipFile(path) as packed:
                for member in packed.namelist():
                    if PurePosixPath(member).name == name:
                        with packed.open(member) as unpacked:
                            yield f"{member} in {path}", unpacked.read(_MOST_BYTES)
        except (EOFError, lzma.LZMAError, zipfile.BadZipFile, zlib.error):
            raise InputError(f"{path} is cut short or damaged; replace it with {ADDRESS}{archive}") from None


def _download(archive: str, folder: Path) -> None:
    """pooch puts a file in its place only when it is whole."""
    path = folder / archive
    if path.is_file() and hashlib.sha256(path.read_bytes()).hexdigest() == checksums()[archive]:
        return
    import pooch
    from requests import RequestException  # pooch's own.

    logging.getLogger("hubopt").info(f"Downloading {archive} to {folder}.")
    logger, downloader = pooch.get_logger(), pooch.HTTPDownloader(timeout=_SECONDS_OF_SILENCE)
    was_disabled, logger.disabled = logger.disabled, True
    try:
        pooch.retrieve(ADDRESS + archive, checksums()[archive], archive, folder, downloader=downloader)
    except RequestException as error:
        cause = f"the server answered {error.response.status_code}" if error.response is not None else None
        raise _failure(archive, folder, cause or "the connection failed or was cut") from error
    except ValueError as error:
        raise _failure(archive, folder, "what arrived has the wrong SHA-256") from error
    except OSError as error:
        raise _failure(archive, folder, f"{folder} cannot be written to") from error
    finally:
        logger.disabled = was_disabled


def _failure(archive: str, folder: Path, cause: str) -> HubOptError:
    return HubOptError(
        f"{archive} could not be downloaded: {cause}. Fetch {ADDRESS}{archive} "
        f"and put it into {folder}, or into any folder that HUBOPT_DATA then names"
    )
