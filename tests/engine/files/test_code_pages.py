"""Short lists saved in a code page."""

import pytest

import sparewise as sw

WESTERN = [
    *("Kühler", "Gerät", "Ölpumpe", "Schweißnaht", "Düse,Lüfter,Gehäuse", "Rör", "Värmeväxlare", "Køler", "Spjæld"),
    *("Système", "Contrôleur", "Pompe à eau", "Façade", "Arrêt d’urgence", "Échangeur", "Chaîne", "Câble", "Citroën"),
    *("Válvula", "Cigüeñal", "Tubería", "Ventilação", "Conexões", "Unità", "Müller,Société,Señal", "MOTOR ELÉCTRICO"),
    *("Pipe Ø25", "Probe 85°C", "10 µF ±5%", "Fan 40 m³/h", "2×4 – spare", "Valve ½”", "Teflon® seal", "5 €", "£5"),
]
OTHERS = {
    "cp1253": ["Αντλία", "Βαλβίδα,Κινητήρας", "ΑΝΤΛΙΑ,ΒΑΛΒΙΔΑ,ΦΙΛΤΡΟ", "Φίλτρο λαδιού", "Pump λDU,Valve λDD"],
    "iso8859_7": ["Άξονας,Αντλία"],
    "cp1254": ["Soğutucu", "Isı değiştirici", "Şalter,Sürücü,Basınç", "Güç kaynağı", "İşlemci,Dişli"],
    "cp1250": ["Łożysko", "Sprężarka,Zawór", "Čerpadlo,Převodovka", "Hűtő,Szivattyú"],
    "cp1257": ["Sūknis,Vārsts,Dzinējs"],
    "cp1251": ["Насос", "РЕЛЕ,КЛАПАН", "Підшипник"],
    "cp866": ["Насос,Клапан"],
    "cp1255": ["משאבה,שסתום,מנוע"],
    "cp1256": ["مضخة,صمام,محرك"],
    "big5": ["溫度感測器,冷卻風扇"],
}


@pytest.fixture
def read(tmp_path):
    def read(names, page, **options):
        rows = "".join(f"{name},0.9,1\n" for name in names.split(","))
        (path := tmp_path / "parts.csv").write_bytes(f"stage,reliability,cost\n{rows}".encode(page))
        system = sw.read_system(path, **options)
        return ",".join(system.stage_names), system.warnings

    return read


@pytest.mark.parametrize("names", WESTERN)
def test_a_western_list_draws_no_warning(read, names):
    assert read(names, "cp1252") == (names, ())


@pytest.mark.parametrize(("page", "names"), [(page, names) for page, lists in OTHERS.items() for names in lists])
def test_a_few_names_tell_their_page(read, page, names):
    assert read(names, page)[0] == names


@pytest.mark.parametrize(("page", "names"), [("cp1254", "Kapı"), ("cp1253", "ΒΑΝΑ"), ("cp1250", "Ventil tlakový")])
def test_an_unsure_guess_names_the_option_that_settles_it(read, page, names):
    found, [warning] = read(names, page)
    assert "--encoding" in warning and found in warning
    assert read(names, page, encoding=page) == (names, ())
