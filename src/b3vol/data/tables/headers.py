"""What a column is for, from its name in Portuguese or English."""

import re
import unicodedata
from collections.abc import Mapping, Sequence

# Within a role, earlier names win.
_NAMES = {
    "ticker": "ticker symbol simbolo ativo papel codigo codneg instrument instrumento asset sym",
    "date": "date data dia day tradedate datapregao datadopregao datanegocio dt",
    "time": "timemsc datetime timestamp dataehora datahora datahorario time hora horario hour "
    "tradetime horanegocio horadonegocio horariodanegociacao ts",
    "open": "open abertura abe abert precoabertura precodeabertura preabe",
    "high": "high maxima maximo max",
    "low": "low minima minimo min",
    "close": "adjclose adjustedclose fechamentoajustado close fechamento fech closeprice "
    "precofechamento precodefechamento preult",
    "price": "price preco tradeprice preconegocio lastprice last px cotacao ultimo ult valor",
    "quantity": "quantity quantidade qty qtd qtde quant size shares tamanho volume vol amount",
    "type": "type tipo event evento",
}
NAMES = {role: names.split() for role, names in _NAMES.items()}
_UNIT = re.compile(r"[(\[].*?[)\]]|[\s_](utc|gmt|brt|brl|usd|r\$|local|ms|us|ns|s)$")


def plain(name: str) -> str:
    """The name without case, accents, units or punctuation."""
    folded = unicodedata.normalize("NFKD", name).lower().strip()
    return re.sub(r"[^a-z0-9]", "", _UNIT.sub("", folded))


def roles(header: Sequence[str], given: Mapping[str, str]) -> dict[str, int]:
    """The column of each role that the header names. `given` is the `columns` setting."""
    names = [plain(name) for name in header]
    found = {role: names.index(plain(name)) for role, name in given.items() if plain(name) in names}
    if len(found) < len(given):
        return {}
    for role, candidates in NAMES.items():
        free = (names.index(name) for name in candidates if name in names)
        column = next((column for column in free if column not in found.values()), None)
        if role not in found and column is not None:
            found[role] = column
    if "price" in given and "close" not in given:
        found.pop("close", None)
    return found
