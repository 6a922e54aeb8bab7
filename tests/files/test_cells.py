"""From bytes to cells: web pages, Excel's XML, and code pages."""

import random

import pytest

from app.files.cells.sheets import sheets_in
from app.files.reader import read_records
from simcore import InputError


def cells(content):
    content = content.encode() if isinstance(content, str) else content
    return [[row for _, row in sheet.rows] for sheet in sheets_in(content)]


PAGE = """<!DOCTYPE html><html><head><title>Export</title><style>td {color: red}</style></head>
<body><h1>Glen &amp; Ben</h1><h2>Counts</h2>
<table><thead><tr><th rowspan=2>Year<th colspan="2">Spring
   count</tr><tr><th>Stags<th>Hinds</thead>
<tr><td>2020</td><td><b>1</b>&nbsp;200<sup>3</sup></td><td>&nbsp;</td></tr></table>
<script>document.write("<table><tr><td>9")</script>
<h2>Culls</h2><TABLE><CAPTION>Area 40 km<sup>2</sup></CAPTION>
<TR><TD>Year<TD>Stags<BR>shot<TR><TD>2020<TD>35</TABLE>"""


def test_each_table_of_a_page_is_a_sheet_under_its_own_titles():
    assert cells(PAGE) == [
        [
            ["Glen & Ben", "", ""],
            ["Counts", "", ""],
            ["Year", "Spring count", ""],
            ["", "Stags", "Hinds"],
            ["2020", "1\xa0200", ""],
        ],
        [
            ["Glen & Ben", ""],
            ["Culls", ""],
            ["Area 40 km2", ""],
            ["Year", "Stags\nshot"],
            ["2020", "35"],
        ],
    ]


def test_a_page_saved_as_xls_gives_the_records_of_its_csv():
    page = (
        "<h2>Counts</h2><table><tr><th>Year<th>Stags<tr><td>2020<td>300</table>"
        "<h2>Culls</h2><table><tr><th>Year<th>Stags<tr><td>2020<td>35</table>"
    )
    plain = b"year,count_stags,cull_stags\n2020,300,35\n"
    assert read_records(page.encode(), "a.xls") == read_records(plain, "a.csv")


def test_a_table_that_only_lays_out_the_page_is_passed_over():
    assert cells("<table><tr><td><table><tr><td>a<td>1</table></td></tr></table>") == [[["a", "1"]]]


@pytest.mark.parametrize(
    ("declared", "encoding", "word"),
    [
        ("windows-1250", "cp1250", "Jeleń"),
        ("ISO-8859-1", "cp1252", "5–9"),
        ("idna", "cp1252", "é"),
        ("base64", "cp1252", "é"),
        ("utf-8", "cp1252", "é"),
    ],
)
def test_a_pages_declared_charset_is_used_if_it_can_be(declared, encoding, word):
    page = f'<meta content="text/html; charset={declared}"><table><tr><td>{word}</table>'
    assert cells(page.encode(encoding)) == [[[word]]]


BOOK = """<?xml version="1.0" encoding="windows-1252"?>
<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet"
 xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet"><Worksheet ss:Name="Culls"><Table>
<Row><Cell ss:MergeAcross="1"><Data ss:Type="String">År</Data></Cell>
<Cell><Data ss:Type="String">Stags</Data><Comment><Data>Ask Jo</Data></Comment></Cell></Row>
<Row ss:Index="4"><Cell><Data ss:Type="DateTime">2020-10-01T00:00:00.000</Data></Cell>
<Cell ss:Index="3"><Data ss:Type="Number">35.0</Data></Cell></Row></Table></Worksheet>
<Worksheet ss:Name="Old"><Table><Row><Cell><Data ss:Type="Number">1</Data></Cell></Row></Table>
<WorksheetOptions><Visible>SheetHidden</Visible></WorksheetOptions></Worksheet></Workbook>"""


def test_an_excel_2003_xml_spreadsheet_is_read():
    culls, old = sheets_in(BOOK.encode("cp1252"))
    assert culls.rows == [(1, ["År", "", "Stags"]), (4, ["2020-10-01", "", "35"])]
    assert (culls.name, culls.hidden, old.hidden) == ("Culls", False, True)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("<html><body>Please sign in</body></html>", "not a spreadsheet"),
        ("<table><tr><td colspan=5000>1", "too large"),
        ("<table><td>1" * 1001, "too large"),
        (BOOK.replace('Index="4"', 'Index="99999999"'), "too long"),
        (BOOK.replace('Index="3"', 'Index="99999999"'), "too large"),
        (BOOK.replace("?>", '?><!DOCTYPE a [<!ENTITY b "c">]>'), "damaged"),
        (BOOK[:-30], "damaged"),
    ],
    ids=range(7),
)
def test_markup_that_is_no_table_or_is_past_a_limit_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        cells(text)


@pytest.mark.parametrize("text", [PAGE, BOOK], ids=["html", "xml"])
def test_damaged_markup_is_read_or_refused(text):
    rng = random.Random(0)
    for _ in range(500):
        damaged = bytearray(text.encode())
        for _ in range(rng.randint(1, 4)):
            at, source = rng.randrange(len(damaged)), rng.randrange(len(damaged))
            piece = rng.choice([b"", b"<![", rng.randbytes(3), damaged[source : source + 30]])
            damaged[at : at + rng.randint(0, 20)] = piece
        try:
            assert cells(bytes(damaged))
        except InputError as refusal:
            assert refusal.message  # noqa: PT017


@pytest.mark.parametrize(
    ("encoding", "words"),
    [
        ("cp1250", "Nadleśnictwo,Łanie,Cielęta,Białowieża"),
        ("cp1250", "Honitba,Počet,Laně,Křivoklát"),
        ("cp1250", "Év,Szarvasünő,Borjú,Erdő"),
        ("cp1250", "Lovišče,Košuta,Kočevje"),
        ("iso8859-2", "Nadleśnictwo,Łanie,Cielęta,Białowieża"),
        ("cp1254", "Yıl,Sayım,Dişi,Bolu Dağı"),
        ("cp1257", "Miškas,Patelės,Žemaitija"),
        ("cp1257", "Staltbrieži,Teļi,Mežniecība"),
        ("cp1251", "Год,Самцы,Самки,Телята,Охотничье хозяйство"),
        ("cp1251", "Северный,Южный"),
        ("cp1251", "Рік,Самці,Мисливське угіддя"),
        ("koi8-r", "Год,Самцы,Самки,Телята,Охотничье хозяйство"),
        ("cp866", "Год,Самцы,Самки,Телята,Охотничье хозяйство"),
        ("cp1253", "Έτος,Αρσενικά,Θηλυκά,Πάρνηθα"),
        ("cp1253", "Πάρνηθα,Ροδόπη"),
        ("shift_jis", "年度,オス,メス,捕獲頭数,北海道"),
        ("shift_jis", "知床,阿寒"),
        ("gbk", "年份,雄鹿,雌鹿,数量,保护区"),
        ("big5", "年份,雄鹿,雌鹿,數量,保護區"),
        ("euc_kr", "연도,수컷,암컷,개체수,지리산"),
        ("cp1252", "Sgùrr Mòr,Coire Dhòmhnaill,Beinn a’ Chlèibh"),
        ("cp1252", "Sgùrr Mòr,Søren,café,Hitraøya"),
        ("cp1252", "Forêt,Chèvre,Île,Garçon"),
        ("cp1252", "Þórsmörk,Fljótsdalshérað,Mýrar"),
        ("cp1252", "Montaña,Cáceres,Região,Simões"),
        ("cp1252", "Price £,£5,m³,5°,½,±3,Größe"),
        ("cp1252", "Jõgeva,Põlva,Võru"),
        ("cp1252", "Pää,Hyvää yötä,Åäö"),
        ("cp1252", "Møre,Røa,Sør"),
        ("mac_roman", "År,Vårtelling,Skjærvø"),
        ("cp850", "År,Vårtelling,Skjærvø"),
    ],
)
def test_a_code_page_is_told_from_a_few_words(encoding, words):
    rows = [["Year", "Place"], *(["2020", word] for word in words.split(","))]
    assert cells("\n".join(map(",".join, rows)).encode(encoding)) == [rows]


def test_a_stray_byte_does_not_spoil_utf_8_in_another_script():
    assert cells("Год,Самцы\n1,2".encode() + b"\xe9")[0][0] == ["Год", "Самцы"]
