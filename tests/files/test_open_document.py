"""calamine gives an ODS file's values, but not its merged cells."""

import zipfile

import pytest

import eoslib

SPACE = "urn:oasis:names:tc:opendocument:xmlns"
ROW = """<table:table-row><table:table-cell office:value-type="string" office:string-value="{}"/>\
<table:table-cell office:value-type="float" office:value="{}"/></table:table-row>"""
CONTENT = f"""<office:document-content xmlns:office="{SPACE}:office:1.0" xmlns:table="{SPACE}:table:1.0">\
<office:body><office:spreadsheet><table:table table:name="gas">{ROW.format("C1", 90)}{ROW.format("C2", 10)}\
</table:table></office:spreadsheet></office:body></office:document-content>"""


@pytest.mark.filterwarnings("error::DeprecationWarning")
def test_an_ods_file_is_read(tmp_path):
    with zipfile.ZipFile(tmp_path / "gas.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", CONTENT)
    assert eoslib.read_composition(tmp_path / "gas.ods").fractions == pytest.approx([0.9, 0.1])
