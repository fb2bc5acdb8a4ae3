"""Transport streams with teletext, closed captions and DVB subtitles, written from their standards."""

import re
import struct
from pathlib import Path

from films import ffmpeg

_HAMMING = [0x15, 0x02, 0x49, 0x5E, 0x64, 0x73, 0x38, 0x2F, 0xD0, 0xC7, 0x8C, 0x9B, 0xA1, 0xB6, 0xFD, 0xEA]
PICTURE = "-f lavfi -i color=s=64x48:d=20:r=25"


def odd(byte):
    return byte | (0 if byte.bit_count() % 2 else 0x80)


def _packets(pid, payload, counters):
    for at in range(0, len(payload), 184):
        part = payload[at : at + 184]
        spare = 184 - len(part)
        counters[pid] = counters.get(pid, -1) + 1
        stuffing = bytes([spare - 1]) + (b"\0" + b"\xff" * spare)[: spare - 1] if spare else b""
        yield struct.pack(">BHB", 0x47, pid | 0x4000 * (at == 0), (0x30 if spare else 0x10) | counters[pid] % 16)
        yield stuffing + part


def _section(table, body):
    data = struct.pack(">BHHBBB", table, 0xB000 | len(body) + 9, 1, 0xC1, 0, 0) + body
    crc = 0xFFFFFFFF
    for byte in data:
        crc ^= byte << 24
        for _ in range(8):
            crc = (crc << 1 ^ 0x04C11DB7 * (crc >> 31)) & 0xFFFFFFFF
    return b"\0" + data + struct.pack(">I", crc)


def with_private_stream(name, descriptor, timed):
    """Twenty seconds of picture, and a stream of these (seconds, data)."""
    counters = {}
    programme = struct.pack(">HHBHH", 0xFFFF, 0xF000, 6, 0xE100, 0xF000 | len(descriptor)) + descriptor
    parts = [*_packets(0, _section(0, b"\0\1\xe0\x20"), counters), *_packets(0x20, _section(2, programme), counters)]
    for seconds, data in timed:
        ticks = round(90000 * seconds)
        stamp = struct.pack(">BHH", 0x21, ticks >> 14 & 0xFFFE | 1, ticks << 1 & 0xFFFF | 1)
        body = b"\x84\x80\x24" + stamp.ljust(0x24, b"\xff") + data
        parts += _packets(0x100, b"\0\0\1\xbd" + struct.pack(">H", len(body)) + body, counters)
    Path("private.ts").write_bytes(b"".join(parts) + (b"\x47\x1f\xff\x10" + bytes(184)) * 20)
    own = "-copyts -f mpegts -fix_teletext_pts 0 -i private.ts"
    return ffmpeg(f"{PICTURE} {own} -map 0 -map 1 -c:s copy -c:v mpeg2video -muxdelay 0 {name}")


def teletext(language, option, pages):
    """Page 888, as (seconds, the bytes of a row). An empty row clears the page."""

    def unit(row, body):
        packet = bytes([_HAMMING[(row & 1) << 3], _HAMMING[row >> 1]]) + body
        return b"\x03\x2c\xe8\xe4" + bytes(int(f"{byte:08b}"[::-1], 2) for byte in packet)

    def header(page):
        bits = int(f"{option:03b}"[::-1], 2) << 1
        return unit(0, bytes(_HAMMING[each] for each in (page, page, 0, 8, 0, 8, 3, bits)) + b" " * 32)

    def page(text):
        row = (
            unit(22, bytes(map(odd, (b"\x0b\x0b" + text + b"\x0a\x0a").ljust(40))))
            if text
            else b"\xff\x2c" + b"\xff" * 44
        )
        return b"\x10" + header(8) + row + header(15)

    descriptor = b"\x56\x05" + language.encode() + b"\x10\x88"
    return with_private_stream("x.ts", descriptor, [(seconds, page(text)) for seconds, text in pages])


def dvb_subtitles(pictures):
    """One stream with a page for each language's file of pictures, which has one subtitle from 1 to 2.5 s."""
    descriptor = b""
    timed = []
    for page, (language, path) in enumerate(pictures.items(), 1):
        data = ffmpeg(f"-copyts -fix_sub_duration -i {path} -map 0 -c:s dvbsub -s:s 720x576 -f data x.bin").read_bytes()
        sets = [b""]
        while data:
            size = 6 + int.from_bytes(data[4:6])
            sets[-1] += data[:2] + page.to_bytes(2) + data[4:size]
            sets += [b""] * (data[1] == 0x80)
            data = data[size:]
        timed += [(time + page / 100, b"\x20\0" + each + b"\xff") for time, each in zip((1, 2.5), sets, strict=False)]
        descriptor += language.encode() + struct.pack(">BHH", 0x10, page, page)
    return with_private_stream("x.ts", bytes([0x59, len(descriptor)]) + descriptor, sorted(timed))


def vobsub(pictures):
    """x.idx and x.sub, likewise."""
    index = "# VobSub index file, v7 (do not modify this line!)\nsize: 720x576\n"
    index += "palette: 000000, 0000ff, 00ff00, ff0000, ffff00, ff00ff, 00ffff, ffffff, 808000, 8080ff, 800080, 80ff80, "
    index += "008080, ff8080, 555555, aaaaaa\n"
    data = b""
    for number, (language, path) in enumerate(pictures.items()):
        own = ffmpeg(f"-copyts -fix_sub_duration -i {path} -map 0 -c:s dvdsub -s:s 720x576 -f vob one.vob").read_bytes()
        index += f"id: {language}, index: {number}\ntimestamp: 00:00:01:000, filepos: {len(data):09x}\n"
        own = bytearray(own)
        for match in re.finditer(b"\0\0\1\xbd", own):
            own[match.end() + 5 + own[match.end() + 4]] = 0x20 + number
        data += own
    Path("x.sub").write_bytes(data)
    Path("x.idx").write_text(index)


def pairs(text):
    data = text.encode().ljust(len(text) + len(text) % 2, b"\0")
    return list(zip(data[::2], data[1::2], strict=True))


def pop_on(characters, channel=1):
    first = 0x14 + (channel > 2) + 8 * (channel % 2 == 0)
    codes = [(first, 0x20), (first, 0x2E), (first & ~1, 0x70)]
    return [*(code for code in codes for _ in "12"), *characters, (first, 0x2F), (first, 0x2F)]


def closed_captions(sent, field=0, start=0):
    """`sent` has the pairs that begin at each second. Frames before `start` carry no caption data at all."""
    by_frame = {25 * second + at: pair for second, each in sent.items() for at, pair in enumerate(each)}
    head, *frames = ffmpeg(f"{PICTURE} -c:v mpeg2video -bf 0 x.m2v").read_bytes().split(b"\0\0\1\0")
    for number in range(25 * start, len(frames)):
        triple = bytes([0xFC | field, *map(odd, by_frame.get(number, (0, 0)))])
        data = b"\0\0\1\xb2GA94\x03\x41\xff" + triple + b"\xff"
        frames[number] = frames[number].replace(b"\0\0\1\1", data + b"\0\0\1\1", 1)
    Path("y.m2v").write_bytes(b"\0\0\1\0".join([head, *frames]))
    return ffmpeg("-fflags +genpts -i y.m2v -c copy x.ts")
