# Real market data from the register of public files (docs/data.md). The papers' own PETR4 trades
# are not public, so these are the nearest samples that are.
format: 1
name: b3
seed: 2015

datasets:
  bova11:
    source: bova11
    label: trades in the Ibovespa ETF
  options:
    source: options_2016
    tickers: [PETRG9]
    label: trades in a Petrobras call option, from B3's NEG files

studies:
  araujo2017:
    paper: araujo2017
    dataset: bova11

  araujo2015:
    paper: araujo2015
    dataset: bova11

  # This series has about 3,000 trades a day, the least that the default slow scale of 300 takes.
  araujo2017_options:
    paper: araujo2017
    dataset: options
    rrtscov: {slow: 100}

  araujo2015_options:
    paper: araujo2015
    dataset: options
    rrtscov: {slow: 100}
