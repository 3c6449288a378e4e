"""One day of trades, written as each vendor would write it."""

import gzip
import zipfile

import numpy as np
import pandas as pd
import py7zr
from support import simulated

from b3vol.data.simulation.market import Tape
from b3vol.data.simulation.neg_writer import write_neg

B3_HEADERS = {
    "en": "RptDt;TckrSymb;UpdActn;GrssTradAmt;TradQty;NtryTm;TradId;TradgSsnId;TradDt",
    "pt": "DataReferencia;CodigoInstrumento;AcaoAtualizacao;PrecoNegocio;QuantidadeNegociada;"
    "HoraFechamento;CodigoIdentificadorNegocio;TipoSessaoPregao;DataNegocio",
}


def trades(count=7000, day="2014-05-28"):
    """Whole seconds, which is all that some layouts keep."""
    _, tape = next(simulated(start=day, end=day, trades_per_day=count))
    time = pd.Timestamp(day) + pd.to_timedelta(tape.milliseconds // 1000, "s")
    return pd.DataFrame({"time": time, "price": tape.cents / 100, "quantity": tape.quantities})


def brazilian(number, digits=0):
    return f"{number:,.{digits}f}".translate(str.maketrans(",.", ".,"))


def b3_text(frame, language="pt", ticker="SIM1"):
    rows = [
        f"{t:%Y-%m-%d};{ticker};0;{brazilian(p, 3)};{q};{t:%H%M%S}000;{10 * i + 10};1;{t:%Y-%m-%d}"
        for i, (t, p, q) in enumerate(frame.itertuples(index=False))
    ]
    return "\n".join([B3_HEADERS[language], *rows]) + "\n"


def neg(frame, path):
    clock = (frame.time - frame.time.dt.normalize()).dt.total_seconds().to_numpy()
    none = np.zeros(len(frame), dtype=bool)
    cents = np.rint(100 * frame.price.to_numpy()).astype(int)
    tape = Tape((1000 * clock).astype(int), cents, frame.quantity.to_numpy(), none, none)
    write_neg(path, frame.time[0].date(), [("SIM1", tape), ("SIM2", tape)])


def metatrader(frame, path):
    lines = ["<DATE>\t<TIME>\t<BID>\t<ASK>\t<LAST>\t<VOLUME>\t<FLAGS>"]
    for i, (t, p, q) in enumerate(frame.itertuples(index=False)):
        stamp = f"{t:%Y.%m.%d}\t{t:%H:%M:%S}.000"
        lines += [
            f"{stamp}\t1.5\t\t\t\t2",
            f"{stamp}\t\t\t{p}\t{q}.00000000\t{(24, 56, 88)[i % 3]}",
        ]
    path.write_text("\r\n".join(lines), encoding="utf-16")


def profit(frame, path):
    rows = [
        f"SIM1;{t:%d/%m/%Y;%H:%M:%S};A;{brazilian(p, 2)};{brazilian(q)};B;Leilão"
        for t, p, q in frame[::-1].itertuples(index=False)
    ]
    path.write_text(
        "\n".join(["Ativo;Data;Hora;Comprador;Preço;Quantidade;Vendedor;Tipo", *rows]),
        encoding="cp1252",
    )


def terminal(frame, path):
    rows = [
        f"{t:%d/%m/%Y %H:%M:%S}\t{kind}\t{brazilian(price, 2)}\t{q}"
        for t, p, q in frame.itertuples(index=False)
        for kind, price in (("BID", 1), ("TRADE", p))
    ]
    path.write_text("\n".join(["DATE\tTYPE\tPRICE\tQTY", *rows]))


def excel(frame, path):
    split = frame.assign(Data=frame.time.dt.date, Hora=frame.time.dt.time).drop(columns="time")
    with path.open("wb") as file, pd.ExcelWriter(file, engine="openpyxl") as book:
        pd.DataFrame({"notes": ["nothing here"]}).to_excel(book, sheet_name="Capa")
        split.to_excel(book, sheet_name="Dados", index=False, startrow=3)


def parquet(frame, path):
    utc = frame.time.dt.tz_localize("America/Sao_Paulo").dt.tz_convert("UTC").rename(None)
    frame.drop(columns="time").astype({"price": "float32"}).set_index(utc).to_parquet(path)


def nested_zip(frame, path):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("../../a.csv.gz", gzip.compress(b3_text(frame).encode()))
        archive.writestr("LEIAME.txt", "not data")


def seven_zip(frame, path):
    with py7zr.SevenZipFile(path, "w") as archive:
        archive.writestr(b3_text(frame[:2000]), "folder/a.txt")
        archive.writestr(b3_text(frame), "folder/b.txt")


WRITERS = {
    "neg": neg,
    "b3 in English": lambda frame, path: path.write_text(b3_text(frame, "en")),
    "b3 in Portuguese": lambda frame, path: path.write_text(b3_text(frame)),
    "metatrader": metatrader,
    "profit": profit,
    "terminal": terminal,
    "excel": excel,
    "parquet": parquet,
    "no header": lambda frame, path: frame.to_csv(path, index=False, header=False),
    "gz in zip": nested_zip,
    "7z": seven_zip,
}
