"""The same two cues in each format that is read."""

import struct

from tickerasr.timed.reader import read_timed
from tickerasr.timed.words import Cue

CUES = [Cue(1, 3, ["Good evening."]), Cue(4, 6, ["Here is", "the news."])]


def stl(*blocks, table=b"00", start=b"00000000"):
    """Each block is its start, its end, its text, and perhaps its number among extension blocks and a comment flag."""
    header = bytearray(b" " * 1024)
    header[:14] = b"850STL25.011" + table
    header[256:264] = start

    def block(first, last, text, extension=0xFF, is_comment=0):
        codes = (bytes([int(at // 3600), int(at // 60 % 60), int(at % 60), round(at % 1 * 25)]) for at in (first, last))
        return struct.pack("<BHBB4s4sBBB", 0, 1, extension, 0, *codes, 20, 2, is_comment) + text.ljust(112, b"\x8f")

    return bytes(header) + b"".join(block(*each) for each in blocks)


def textgrid(**tiers):
    lines = ['File type = "ooTextFile"', 'Object class = "TextGrid"', "", "xmin = 0", "xmax = 9", "tiers? <exists>"]
    lines += [f"size = {len(tiers)}", "item []:"]
    for number, (name, intervals) in enumerate(tiers.items(), 1):
        lines += [f"  item [{number}]:", '    class = "IntervalTier"', f'    name = "{name}"', "    xmin = 0"]
        lines += ["    xmax = 9", f"    intervals: size = {len(intervals)}"]
        for at, (start, end, text) in enumerate(intervals, 1):
            lines += [
                f"    intervals [{at}]:",
                f"      xmin = {start}",
                f"      xmax = {end}",
                f'      text = "{text}"',
            ]
    return "\n".join(lines) + "\n"


def eaf(*tiers):
    """Each tier is its attributes and its annotations: (start, end, text), or (number of its parent, text)."""
    slots = "".join(f'<TIME_SLOT TIME_SLOT_ID="t{at}" TIME_VALUE="{1000 * at}"/>' for at in range(10))
    body = ""
    count = 0
    for attributes, annotations in tiers:
        body += f"<TIER {attributes}>\n"
        for *place, text in annotations:
            count += 1
            kind = "ALIGNABLE" if len(place) == 2 else "REF"
            links = 'TIME_SLOT_REF1="t{}" TIME_SLOT_REF2="t{}"' if len(place) == 2 else 'ANNOTATION_REF="a{}"'
            body += f'<ANNOTATION><{kind}_ANNOTATION ANNOTATION_ID="a{count}" {links.format(*place)}>'
            body += f"<ANNOTATION_VALUE>{text}</ANNOTATION_VALUE></{kind}_ANNOTATION></ANNOTATION>\n"
        body += "</TIER>\n"
    return (
        f'<?xml version="1.0"?>\n<ANNOTATION_DOCUMENT><TIME_ORDER>{slots}</TIME_ORDER>\n{body}</ANNOTATION_DOCUMENT>\n'
    )


def ttml(body, attributes=""):
    return f'<tt xmlns="http://www.w3.org/ns/ttml" {attributes}>\n<body>{body}</body></tt>\n'


SAMPLES = {
    "srt": "1\n00:00:01,000 --> 00:00:03,000\nGood evening.\n\n2\n00:00:04,000 --> 00:00:06,000\nHere is\nthe news.\n",
    "vtt": "WEBVTT\n\n00:01.000 --> 00:03.000\nGood evening.\n\nb\n00:04.000 --> 00:06.000 line:0\n"
    "Here is\nthe news.\n",
    "sbv": "0:00:01.000,0:00:03.000\nGood evening.\n\n0:00:04.000,0:00:06.000\nHere is\nthe news.\n",
    "ass": "[Script Info]\n\n[Events]\nFormat: Layer, Start, End, Style, Name, MarginL, MarginR, MarginV, Effect, "
    "Text\n"
    "Dialogue: 0,0:00:01.00,0:00:03.00,A,,0,0,0,,{\\i1}Good evening.\n"
    "Dialogue: 0,0:00:04.00,0:00:06.00,A,,0,0,0,,Here is\\Nthe news.\n",
    "sub": "{25}{75}Good evening.\n{100}{150}{y:i}Here is|the news.\n",
    "mpl": "[10][30]Good evening.\n[40][60]/Here is|/the news.\n",
    "smi": "<SAMI><BODY>\n<SYNC Start=1000><P Class=ENCC>Good evening.\n<SYNC Start=3000><P Class=ENCC>&nbsp;\n"
    '<sync start="4000"><p class=ENCC>Here is<br>the news.\n<SYNC Start=6000><P Class=ENCC>&nbsp;\n</BODY></SAMI>\n',
    "ttml": ttml(
        '<div><p begin="00:00:01.000" end="00:00:03.000">Good evening.</p>\n'
        '<p begin="4s" dur="2000ms"><span>Here</span> is<br/>the\n  news.</p></div>'
    ),
    "srv3": '<timedtext format="3"><body><p t="1000" d="2000">Good evening.</p>\n'
    '<p t="4000" d="2000"><s>Here</s><s> is</s>\nthe news.</p></body></timedtext>\n',
    "srv1": '<transcript><text start="1" dur="2">Good evening.</text>\n'
    '<text start="4" dur="2">Here is\nthe news&amp;#46;</text></transcript>\n',
    "json3": '{"events": [{"tStartMs": 0, "id": 1},\n'
    '{"tStartMs":1000,"dDurationMs":2000,"segs":[{"utf8":"Good evening."}]},\n'
    '{"tStartMs":4000,"dDurationMs":2000,"segs":[{"utf8":"Here"},{"utf8":" is\\nthe news."}]}]}\n',
    "scc": "Scenarist_SCC V1.0\n\n"
    "00:00:00;21\t9420 9470 c7ef ef64 20e5 76e5 6ee9 6e67 ae80 942f\n\n00:00:03;00\t942c\n\n"
    "00:00:03;18\t9420 94d0 c8e5 f2e5 20e9 7380 9470 f468 e520 6ee5 f773 ae80 942f\n\n00:00:06;00\t942c\n",
    "TextGrid": textgrid(said=[(0, 1, ""), (1, 3, "Good evening."), (3, 4, "sil"), (4, 6, "Here is\nthe news.")]),
    "eaf": eaf(('TIER_ID="Anna"', [(1, 3, "Good evening."), (4, 6, "Here is\nthe news.")])),
    "stl": stl((1, 3, b"\x0d\x0b\x0bGood  evening.\x0a\x0a"), (4, 6, b"Here\x07is\x8a\x8a\x80the news.\x81")),
}


def write_sample(path, content):
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def read_subtitles(path, letters=""):
    """Of the first part."""
    return next((part.cues for part in read_timed(path, letters).parts), [])
