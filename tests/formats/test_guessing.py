"""Columns, times and depots in files that were not made for us."""

# ruff: noqa: E501

import pytest

from vrpstudio.model.notices import Notice

FIELDS = ("id", "name", "lat", "lon", "demand", "window_start", "window_end", "service")
ROWS = "K1;Inn;50.1234;8.1234;5;08:00;12:00;10\nK2;Bar;50.2345;8.2345;7;09:00;13:00;10\n"
HEADERS = {
    "ascii": "ShipToCode;Ship-to Name;Site Lat;Site Long;No. of cartons;Deliver after;Deliver before;Time at stop",
    "cp1252": "Cód. cliente;Razón social;Latitud;Longitud;Peso bruto (kg);Horario desde;Horario hasta;Tiempo de descarga",
    "latin-1": "Código;Nome do cliente;Latitude;Longitude;Qtde de caixas;Início da janela;Fim da janela;Tempo de atendimento",
    "iso8859_15": "N° client;Nom du magasin;Latitude;Longitude;Nombre de colis;Heure d'ouverture;Heure de fermeture;Durée d'arrêt",
    "windows-1252": "Kundennr.;Firmenname;Breitengrad;Laengengrad;Liefergewicht;Zeitfenster von;Zeitfenster bis;Entladezeit",
    "utf-8-sig": "Codice cliente;Ragione sociale;Latitudine;Longitudine;Numero colli;Dalle ore;Alle ore;Tempo di scarico",
    "utf-16": "Klantnummer;Klantnaam;Breedtegraad;Lengtegraad;Aantal pallets;Begintijd;Eindtijd;Lostijd",
    "cp1250": "Nr klienta;Nazwa;Szerokość geograficzna;Długość geograficzna;Ilość palet;Godzina od;Godzina do;Czas rozładunku",
    "cp1254": "MÜŞTERİ KODU;Müşteri Adı;Enlem;Boylam;Ağırlık;Başlangıç Saati;Bitiş Saati;Servis Süresi (dk)",
    "utf-8": "Kode Toko;Nama Toko;Garis Lintang;Garis Bujur;Berat Barang;Jam Buka;Jam Tutup;Waktu Bongkar",
    "gbk": "客户编号;客户名称;纬度;经度;需求量（吨）;最早到达时间;最晚到达时间;服务时间",
    "cp932": "顧客コード;配送先名;緯度;経度;荷物重量;開始時刻;終了時刻;作業時間（分）",
}  # fmt: skip


def doubts(problem):
    return " ".join(warning for warning in problem.warnings if Notice.of(warning).doubt)


@pytest.mark.parametrize("encoding", HEADERS)
def test_unlisted_headers_are_known_in_twelve_languages(read, encoding):
    problem = read(f"{HEADERS[encoding]}\n{ROWS}".encode(encoding))
    assert problem.columns == tuple(zip(FIELDS, HEADERS[encoding].split(";"), strict=True))
    assert not doubts(problem)


@pytest.mark.parametrize(
    "header", ["Unit price", "Phone number", "Route ID", "Max weight", "Package no", "Last order"]
)
def test_a_known_word_about_something_else_claims_nothing(read, header):
    problem = read(f"x,y,{header}\n1,2,30\n3,4,30\n")
    assert problem.extra_columns == (header,)


@pytest.mark.parametrize(
    ("cells", "field"), [("500 50 400", "demand"), ("3 1 2", "id"), ("10441 10987 10002", "id")]
)
def test_the_cells_say_whether_an_order_is_an_amount(read, cells, field):
    text = "x,y,order\n" + "".join(f"1,2,{cell}\n" for cell in cells.split())
    assert dict(read(text).columns)[field] == "order"


@pytest.mark.parametrize(
    "text",
    [
        "Inn,50.1234,8.1234\nBar,50.2345,8.2345\n",
        "wer,p,r\nInn,50.1234,8.1234\nBar,50.2345,8.2345\n",
        'name,gps\nInn,"50.1234, 8.1234"\nBar,"50.2345, 8.2345"\n',
        "name,WKT\nInn,POINT (8.1234 50.1234)\nBar,POINT (8.2345 50.2345)\n",
        "name;lat;lon\nInn;50°7'24.24\"N;8,1234° E\nBar;50.2345 N;E 8.2345\n",
        "Customer,Position,\n,Lat,Lon\nInn,50.1234,8.1234\nBar,50.2345,8.2345\n",
    ],
)
def test_coordinates_are_found_however_they_are_given(read, text):
    inn, _ = read(text).stops
    assert (inn.name, inn.y, inn.x) == ("Inn", pytest.approx(50.1234), 8.1234)


def test_degrees_west_are_negative(read):
    assert read("Latitude (N),Longitude (W)\n50,3\n").stops[0].x == -3


def test_a_depot_may_have_columns_of_its_own(read):
    text = "lat,lon,Depot lat,Depot lon\n50,8,49,7\n51,9,49,7\n"
    assert [(depot.x, depot.y) for depot in read(text).depots] == [(7, 49)]
    assert "'Depot lat', 'Depot lon' (coordinates)" in doubts(read(text + "52,9,48,7\n"))


def test_a_header_may_take_two_lines(read):
    problem = read("lat,lon,Time window,,Service\n,,From,To,(h)\n50,8,480,600,0.5\n")
    (stop,) = problem.stops
    assert (stop.window_start, stop.window_end, stop.service) == (480, 600, 30)


@pytest.mark.parametrize(
    ("start", "end", "window"),
    [
        ("2019-03-22 08:30:00", "2019-03-22T12:00:00", (510, 720)),
        ("3/22/2019 8:30 AM", "3/22/2019 1:00 PM", (510, 780)),
        ("31.03.2019 22:00", "01.04.2019 02:00", (1320, 1560)),
        ("3/1/2019 22:00", "3/2/2019 2:00", (1320, 1560)),
        ("2019-03-22T08:30:00+02:00", "2019-03-22T12:00:00+02:00", (510, 720)),
        ("0,354166667", "0,5", (510, 720)),
        ("0830", "1200", (510, 720)),
        ("8.30 Uhr", "12時", (510, 720)),
    ],
)
def test_times_are_read_in_their_usual_spellings(read, start, end, window):
    problem = read(f"lat;lon;opens;closes\n50;8;{start};{end}\n")
    assert (problem.stops[0].window_start, problem.stops[0].window_end) == window
    assert ("second day" in doubts(problem)) == (window[1] > 1440)


def test_units_in_cells_must_agree(read, refusal):
    assert [s.amount() for s in read("x,y,load\n1,2,12 kg\n1,3,5kg\n1,4,-\n").stops] == [12, 5, 0]
    assert "row 3, column 'load (kg)'" in refusal("x,y,load (kg)\n1,2,12 kg\n1,3,2 t\n")


def test_every_bad_row_is_named_at_once(refusal):
    assert refusal("x,y,demand\n1,2,3\n1,2,a\n,2,3\n1,2,-4\n").endswith("See also rows 4, 5.")


@pytest.mark.parametrize(
    ("rows", "doubt"),
    [
        ("77.1,28.6\n77.2,28.7\n", "near a pole"),
        (
            "50.1,8.1\n50.2,8.2\n8.3,50.3\n",
            "in row 4, is far from all the other places, at 8.3, 50.3",
        ),
        ("50.1,8.1\n50.2,8.2\n0,0\n", "at 0, 0, as if its address was not found"),
    ],
)
def test_unlikely_coordinates_are_noticed(read, rows, doubt):
    assert doubt in doubts(read("lat,lon\n" + rows))


@pytest.mark.parametrize(
    "text",
    [
        "name,x,y,demand\nThe Home Depot,1,1,5\nInn,2,2,0\nZ Warehouse,0,0,0\n",
        "id,name,x,y\nA,Depot Cafe,1,1\nDepot,Z,0,0\n",
        "name,x,y,was\nInn,1,1,Kunde\nZ,0,0,Lager\n",
        "name,x,y,Tipo\nInn,1,1,Tienda\nZ,0,0,Almacén\n",
        "name,x,y,Dépôt\nInn,1,1,non\nZ,0,0,oui\n",
    ],
)
def test_the_depot_is_found_in_any_row(read, text):
    assert [depot.name[0] for depot in read(text).depots] == ["Z"]


@pytest.mark.parametrize(("label", "named"), [("Q7", "q7"), ("WH", ())])
def test_a_depot_may_exist_only_in_the_matrix(read, beside, label, named):
    matrix = beside(f"{label};0;7;9\nA;3;0;4\nB;5;6;0\n")
    problem = read("id,lat,lon\nA,50,8\nB,51,9\n", distances=matrix, depot=named)
    assert [depot.id for depot in problem.depots] == [label]
    assert problem.travel.distance[2].tolist() == [7, 9, 0]


def test_a_fleets_fault_names_only_its_own_file(refusal, beside):
    fleet = beside("id,capacity\nvan,lots\n", "fleet.csv")
    assert refusal("x,y\n1,2\n", fleet=fleet).startswith("fleet.csv, row 2")
