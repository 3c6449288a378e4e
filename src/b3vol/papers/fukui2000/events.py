"""What Table 5.11 gives as the cause of each outlier, in our words. It has none for 1998-09-15."""

EVENTS = {
    "IO 1994-12-20": "Mexican crisis",
    "IO 1997-07-11": "Asian crisis, first wave",
    "IO 1997-10-21": "Asian crisis, second wave",
    "IO 1998-05-22": "Onset of the 1998 crisis",
    "IO 1998-08-26": "Russia suspends its debt payments",
    "AO 1994-09-05": "Minister Ricupero loses office",
    "AO 1995-03-10": "Inner bands for the exchange rate",
    "AO 1995-03-14": "Arida's exit from the central bank",
    "AO 1996-01-03": "Buoyant world markets",
    "AO 1997-07-15": "Asian crisis, first wave",
    "AO 1997-09-02": "Asian crisis, first wave",
    "AO 1997-10-27": "Asian crisis, second wave",
    "AO 1997-10-30": "Asian crisis, second wave",
    "AO 1997-11-12": "Asian crisis, second wave",
    "AO 1998-09-10": "Shares fall worldwide; Brazil raises rates",
    "AO 1998-12-03": "Congress rejects a levy on retirees",
    "AO 1999-01-15": "The real is devalued",
    "AO 1999-02-01": "Lopes's exit from the central bank",
    "AO 1999-03-15": "Foreign banks keep Brazil's credit lines",
}
