"""Reads PEER, CSMIP, USGS, ESM and K-NET files. Each reader returns None for a file of another kind."""

import math
import re
from dataclasses import replace

import numpy as np

from mrsdsl.engine.arrays import Floats
from mrsdsl.errors import InputError
from mrsdsl.readers.grid import quote, refusal
from mrsdsl.readers.headers import respell_unit
from mrsdsl.readers.number_lines import numbers_in
from mrsdsl.readers.records.raw import MOST_POINTS, RawRecord, Selection

_NUMBER = r"(\d*[.,]?\d+(?:[eE][-+]?\d{1,2})?)\.?"
_PEER_COUNTS = (
    re.compile(rf"NPTS\s*[=:]?\s*(\d{{1,12}})[\s,;]*DT\s*[=:]?\s*{_NUMBER}", re.IGNORECASE),
    re.compile(rf"^\s*(\d{{1,12}})[\s,]+{_NUMBER}[\s,]+NPTS[\s,]*DT", re.IGNORECASE),
)
_CSMIP_BLOCK = re.compile(
    rf"^\s*(\d{{1,12}}) points of (accel|veloc|displ) data equally spaced at\s*{_NUMBER} sec"
    r"\W*(?:in|units:)\s*([\w/]+)",
    re.IGNORECASE,
)
_HEAD = 100
_AGAIN = "Fetch the file again: it is cut short or was edited."


def read(text: str, shown: str, selection: Selection) -> RawRecord | None:
    lines = text.split("\n")
    record = _csmip(lines, shown, selection.channel)
    if record is None:
        record = next((found for reader in (_smc, _esm, _knet, _peer) if (found := reader(lines, shown))), None)
        if record and selection.channel not in (None, 1):
            raise InputError(f"{shown} holds one channel only", "Leave out 'channel'.", argument="channel")
    return record


def _float(text: str) -> float:
    return float(text.replace(",", "."))


def _counted(values: Floats, count: float, shown: str, line: int) -> tuple[Floats, tuple[str, ...]]:
    if count > MOST_POINTS:
        raise refusal(shown, line, f"a record has at most {MOST_POINTS:,} points", "Keep the strong part of it.")
    if len(values) < count or count < 2:
        raise refusal(shown, line, f"the header says {count:.0f} points, but {len(values)} follow", _AGAIN)
    extra = values[int(count) :]
    note = f"{shown}, line {line}: the header says {count:.0f} points, so the {len(extra)} after those are left out"
    return values[: int(count)], (note,) if extra.any() else ()


def _not_acceleration(shown: str, line: int, what: str) -> InputError:
    return refusal(shown, line, f"the file holds {quote(what)}, not an acceleration", "Name the acceleration's file.")


def _peer(lines: list[str], shown: str) -> RawRecord | None:
    for at, line in enumerate(lines[:_HEAD]):
        if found := next(filter(None, (pattern.search(line[:200]) for pattern in _PEER_COUNTS)), None):
            head = "\n".join(each[:200] for each in lines[:at])
            if other := re.search(r"(?im)^\W*(velocity|displacement) time", head):
                raise _not_acceleration(shown, head.count("\n", 0, other.end()) + 1, other[1].lower())
            unit = re.search(r"(?i)units of\s+([a-z][\w/^*]*)", head)
            values, notes = _counted(numbers_in(lines, at + 1, len(lines), shown), int(found[1]), shown, at + 1)
            return RawRecord("PEER AT2", values, unit and respell_unit(unit[1]), _float(found[2]), notes=notes)
    return None


def _csmip(lines: list[str], shown: str, channel: int | None) -> RawRecord | None:
    if not any(_CSMIP_BLOCK.match(line) for line in lines[:_HEAD]):
        if "uncorrected accelerogram" in lines[0].lower():
            raise refusal(shown, 1, "this is an uncorrected CSMIP record (V1)", "Name the corrected one (V2).")
        return None
    ends = [at for at, line in enumerate(lines) if line.startswith("/&")]
    spans = list(zip([0, *(end + 1 for end in ends)], [*ends, len(lines)], strict=True))
    spans = [span for span in spans if any(map(_CSMIP_BLOCK.match, lines[span[0] : span[1]]))]
    titles = [
        next((" ".join(line.split()) for line in lines[start:end] if re.match(r"(?i)chan\s*\d", line)), "no title")
        for start, end in spans
    ]
    notes: tuple[str, ...] = ()
    numbered = [at for at, title in enumerate(titles) if str(channel) in re.findall(r"(?i)cha?n:?\s*(\d+)", title)]
    if len(numbered) == 1 or (channel is None and len(spans) == 1):
        [chosen] = numbered or [0]
    elif channel is not None and channel <= len(spans):
        chosen = channel - 1
        notes = (f"{shown}: channel {channel} is taken by its place in the file, and is {quote(titles[chosen])}",)
    else:
        cause = f"{shown} holds {len(spans)} channel(s): {'; '.join(map(quote, titles[:12]))}"
        raise InputError(cause, "Pick one by its number, as in channel = 1.", argument="channel" if channel else "file")
    record = _csmip_channel(lines, *spans[chosen], shown)
    return replace(record, notes=notes + record.notes)


def _csmip_channel(lines: list[str], start: int, end: int, shown: str) -> RawRecord:
    heads = [(at, found) for at in range(start, end) if (found := _CSMIP_BLOCK.match(lines[at]))]
    records = {}
    for (at, head), until in zip(heads, [*(at for at, _ in heads[1:]), end], strict=True):
        width = re.search(r"(?i)\(\d+[fe](\d\d?)\.", lines[at])
        values = numbers_in(lines, at + 1, until, shown, int(width[1]) if width else 10)
        values, notes = _counted(values, int(head[1]), shown, at + 1)
        records[head[2].lower()] = RawRecord("CSMIP V2", values, respell_unit(head[4]), _float(head[3]), notes=notes)
    if "accel" not in records:
        raise refusal(shown, start + 1, "this channel has no accelerations", _AGAIN)
    record = records["accel"]
    times = np.arange(len(record.acceleration)) * (record.dt or 0)

    def in_si(kind: str, unit: str) -> Floats | None:
        """Returns the velocity or the displacement in SI, at the record's step. Older files use a longer one."""
        found = records.get(kind)
        if found is None or found.unit != unit or not found.dt:
            return None
        return np.interp(times, found.dt * np.arange(len(found.acceleration)), found.acceleration) / 100

    return replace(record, velocity=in_si("veloc", "cm/s"), displacement=in_si("displ", "cm"))


def _smc(lines: list[str], shown: str) -> RawRecord | None:
    """Reads an SMC file: eleven lines of text, 48 integers, 50 reals, comments, and the values in cm/s²."""
    kind = re.match(r"\s*(\d) ((?:UN)?CORRECTED ACCELEROGRAM|VELOCITY|DISPLACEMENT|RESPONSE SPECTRA)", lines[0])
    if not kind:
        return None
    if kind[1] not in "12":
        raise _not_acceleration(shown, 1, kind[2].lower())
    whole, real = numbers_in(lines, 11, 17, shown), numbers_in(lines, 17, 27, shown)
    if (len(whole), len(real)) != (48, 50) or whole[15] < 0:
        raise refusal(shown, 12, "the header of this SMC file is not complete", _AGAIN)
    if not 0 < real[1] < 1e30:
        raise refusal(shown, 18, "this SMC file has no even step", "Name the corrected record.")
    values, notes = _counted(numbers_in(lines, 27 + int(whole[15]), len(lines), shown, 10), whole[16], shown, 14)
    uncorrected = (f"{shown} is an uncorrected record",) if kind[1] == "1" else ()
    return RawRecord("USGS SMC", values, "cm/s^2", 1 / real[1], notes=notes + uncorrected)


def _esm(lines: list[str], shown: str) -> RawRecord | None:
    keyed = {
        found[1]: (at + 1, found[2].strip())
        for at, line in enumerate(lines[:_HEAD])
        if (found := re.match(r"([A-Z][A-Z0-9_/^]*):(.*)", line))
    }
    if not {"SAMPLING_INTERVAL_S", "NDATA"} <= keyed.keys():
        return None
    line, kind = keyed.get("DATA_TYPE", (1, "ACCELERATION"))
    if kind.upper() != "ACCELERATION":
        raise _not_acceleration(shown, line, kind.lower())
    dt, count = (_header_number(shown, *keyed[key], rf"{_NUMBER}$") for key in ("SAMPLING_INTERVAL_S", "NDATA"))
    values = numbers_in(lines, max(line for line, _ in keyed.values()), len(lines), shown)
    values, notes = _counted(values, count, shown, keyed["NDATA"][0])
    return RawRecord("ESM", values, respell_unit(keyed.get("UNITS", (0, ""))[1]) or None, dt, notes=notes)


def _header_number(shown: str, line: int, text: str, pattern: str) -> float:
    found = re.match(pattern, text[:100].strip())
    if not found or not 0 < _float(found[1]) < math.inf:
        raise refusal(shown, line, f"{quote(text)} is not the positive number that belongs here", _AGAIN)
    return _float(found[1])


def _knet(lines: list[str], shown: str) -> RawRecord | None:
    """Reads a K-NET file: seventeen lines of header, then counts, which have an offset."""
    keys = ("Sampling Freq(Hz)", "Duration Time(s)", "Scale Factor", "Memo.")
    keyed = {
        key: (at + 1, line[len(key) :]) for at, line in enumerate(lines[:30]) for key in keys if line.startswith(key)
    }
    if len(keyed) < len(keys):
        return None
    rate, duration = (_header_number(shown, *keyed[key], _NUMBER) for key in keys[:2])
    above, below = (_header_number(shown, *keyed[keys[2]], form) for form in (rf"{_NUMBER}\(gal\)", rf".*/{_NUMBER}"))
    counts = numbers_in(lines, keyed["Memo."][0], len(lines), shown)
    _counted(counts, round(rate * duration), shown, keyed[keys[1]][0])
    return RawRecord("K-NET, less its mean", (counts - counts.mean()) * above / below, "gal", 1 / rate)
