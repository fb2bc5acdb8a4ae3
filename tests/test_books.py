"""A book as EPUB or PDF gives the words that a reader says, in their order."""

import zipfile
import zlib

import pytest
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from PIL import Image

from tickerasr.errors import TickerAsrError
from tickerasr.languages.documents import epub
from tickerasr.languages.documents.reader import read_document
from tickerasr.languages.language import load_language

ENGLISH = load_language("en")
PACKAGE = """<package xmlns="http://www.idpf.org/2007/opf"><manifest>
<item id="nav" href="nav.xhtml" media-type="application/xhtml+xml" properties="nav"/>
<item id="b" href="text/a%202.xhtml" media-type="application/xhtml+xml"/>
<item id="a" href="text/z.xhtml" media-type="application/xhtml+xml"/>
</manifest><spine><itemref idref="nav"/><itemref idref="a"/><itemref idref="b"/></spine></package>"""
FIRST = """<html><head><title>The Book</title></head><body><h1>One</h1>
<p>The fox<a epub:type="noteref" href="#n1">1</a> ran <span epub:type="pagebreak">12</span>to the
<a href="#woods">woods</a><sup><a href="notes.xhtml#n2">2</a></sup> in <a href="#y">1943</a>.</p>
<aside epub:type="footnote" id="n1"><p>A red one. <a href="#r">↩</a></p></aside><p>It slept.</p></body></html>"""
SECOND = '<p>It woke<a href="#n3">[3]</a> <span class="pagenum">[Pg 13]</span>on the 2<sup>nd</sup>.<p>The end.'
LOCK = '<encryption><EncryptedData><CipherReference URI="{}"/></EncryptedData></encryption>'


def write_epub(path, **changes):
    files = {
        "META-INF/container.xml": '<container><rootfiles><rootfile full-path="OPS/x.opf"/></rootfiles></container>',
        "META-INF/encryption.xml": LOCK.format(changes.get("locked", "OPS/font.otf")),
        "OPS/x.opf": changes.get("package", PACKAGE),
        "OPS/nav.xhtml": "<p>Contents</p>",
        "OPS/text/z.xhtml": changes.get("first", FIRST),
        "OPS/text/a 2.xhtml": SECOND.encode("utf-16"),
    }
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return path


def test_an_epub_is_read_in_its_order_with_its_notes_last(tmp_path):
    first = ["One", "The fox ran to the woods in 1943.", "It slept."]
    second = ["It woke on the 2nd.", "The end."]
    assert read_document(write_epub(tmp_path / "x.epub"), ENGLISH) == [*first, *second, "A red one."]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"locked": "OPS/text/z.xhtml"}, "is locked by its seller"),
        ({"package": '<!DOCTYPE a [<!ENTITY b "c">]><a/>'}, "never expanded"),
        ({"package": PACKAGE.replace("text/", "lost/")}, "has no chapter of text that can be read"),
        ({"package": PACKAGE + " " * 9000}, "has more than"),
    ],
)
def test_an_epub_that_cannot_be_read_is_refused(tmp_path, monkeypatch, changes, message):
    monkeypatch.setattr(epub, "LARGEST", 9000)
    with pytest.raises(TickerAsrError, match=rf"x\.epub: .*{message}"):
        read_document(write_epub(tmp_path / "x.epub", **changes), ENGLISH)


@pytest.mark.parametrize(
    ("markup", "expected"),
    [
        ('<div>It ran<div epub:type="pagebreak">23</div>home.</div>', ["It ran home."]),
        ('<p>One.</p><p role="doc-pagebreak"><b>Page 24</b></p><div class="pagenum">xiv</div>Two.', ["One.", "Two."]),
        ('<div epub:type="pagebreak"/><h1 class="pagebreak">The Fox</h1>It ran.', ["The Fox", "It ran."]),
        ('It <span class="pageno">23</span>ran.<p class="page-number">24</p>', ["It ran."]),
        ("It ran<sup>12</sup> in 1943<sup>3, 4</sup>.<sup>*</sup>", ["It ran in 1943."]),
        ('<sup>1</sup>It ran.<span class="superscript">2</span>It slept<a href="#n">3</a>.', ["It ran. It slept."]),
        ("9 km<sup>2</sup> by the 2<sup>nd</sup>, 1<sup>1</sup>/<sub>2</sub>", ["9 km² by the 2nd, 1 1/2"]),
        ("ni<sup>3</sup> kao<sup>42</sup> " * 6, [" ".join(["ni3 kao42"] * 6)]),
        ("<p>It <![CDATA[ran & <hid>]]> well.</p><script>//<![CDATA[ a()//]]></script>", ["It ran & <hid> well."]),
        ('It<span hidden> never</span> ran<i style="display: none"> off</i>.', ["It ran."]),
        ("<![if !supportLists]>It<![endif]> ran<![what]>.", ["It ran."]),
        (b"Caf\xc3\xa9 ow\xffners", ["Café owners"]),
    ],
)
def test_a_page_or_a_chapter_gives_the_words_that_are_read_out(tmp_path, markup, expected):
    (tmp_path / "x.html").write_bytes(markup if isinstance(markup, bytes) else markup.encode())
    assert read_document(tmp_path / "x.html", ENGLISH) == expected
    assert read_document(write_epub(tmp_path / "x.epub", first=markup), ENGLISH)[:-2] == expected


@pytest.mark.parametrize("fault", ["missing", "binary", "checksum"])
def test_a_bad_chapter_costs_only_itself(tmp_path, capsys, fault):
    changes = {"missing": {"package": PACKAGE.replace("z.xhtml", "y/z.xhtml")}, "binary": {"first": bytes(range(256))}}
    path = write_epub(tmp_path / "x.epub", **changes.get(fault, {}))
    if fault == "checksum":
        path.write_bytes(path.read_bytes().replace(zlib.crc32(FIRST.encode()).to_bytes(4, "little"), b"oops"))
    assert read_document(path, ENGLISH) == ["It woke on the 2nd.", "The end."]
    assert "z.xhtml. The rest was read." in capsys.readouterr().err


def test_a_chapter_is_found_in_another_case(tmp_path):
    assert read_document(write_epub(tmp_path / "x.epub", package=PACKAGE.replace("z.x", "Z.x")), ENGLISH)[0] == "One"


def write_pdf(path, pages):
    """Each page is pieces of text: the text, its place in points from the top left, and its size."""
    with PdfPages(path) as book:
        for page in pages:
            figure = Figure((400 / 72, 600 / 72))
            for text, x, y, size in page:
                figure.text(x / 400, 1 - y / 600, text, fontsize=size, family="monospace")
            book.savefig(figure)
    return path


def test_a_pdf_loses_its_heads_and_numbers_and_has_its_notes_last(tmp_path):
    bodies = [
        ["Once there was a fox who lived in the", "woods, and who had a very good under-"],
        ["standing of the hens and of their ways", "and who went to see them every night."],
        ["The farmer did not like that in the least,", "and he sat up in the yard with a lamp"],
        ["until the morning came over the hills and", "the hens woke up."],
        ["That was in the cold winter of the year", "1943."],
    ]
    pages = [[(line, 40, 100 + 14 * at, 11) for at, line in enumerate(body)] for body in bodies]
    pages[0][:0] = [("The Fox", 40, 70, 18)]
    pages[1][1:1] = [("1", 40 + 38 * 6.6, 96, 7)]
    pages[1] += [("They were brown.", 40, 520, 8)]
    for at, (page, head) in enumerate(zip(pages, ["", "FABLES", "The Fox", "FABLES", "The Fox"], strict=True)):
        page[:0] = [(head, 150, 30, 9)]
        page.append((f"- {at + 7} -", 190, 570, 11))
    said = " ".join(line for body in bodies for line in body).replace("under- ", "under")
    found = read_document(write_pdf(tmp_path / "x.pdf", pages), ENGLISH)
    assert " ".join(found) == f"The Fox {said} They were brown."
    assert found[0] == "The Fox" and "understanding of the hens" in found[1]


def test_a_scan_is_refused_with_a_remedy(tmp_path):
    Image.new("L", (200, 300), 255).save(tmp_path / "x.pdf")
    with pytest.raises(TickerAsrError, match=r"x\.pdf: has only pictures of its pages.*OCR"):
        read_document(tmp_path / "x.pdf", ENGLISH)
