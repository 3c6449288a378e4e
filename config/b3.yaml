# Real market data from the register of public files (docs/data.md). Where a paper's own data is
# not public, its study runs on the nearest sample that is.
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
  stocks:
    source: five_stocks
    label: adjusted 5-minute bars
    tickers_per_job: 3
  ibovespa_intraday:
    source: ibovespa_15min
    label: the Ibovespa every 15 minutes
  ibovespa:
    source: ibovespa
    label: daily closes of the Ibovespa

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
    null_days: 0

  araujo2015_options:
    paper: araujo2015
    dataset: options
    rrtscov: {slow: 100}
    null_days: 0

  # These are the days that the five files have in common.
  carvalho2003:
    paper: carvalho2003
    dataset: stocks
    start: 2018-06-21
    end: 2021-01-08

  alves2018:
    paper: alves2018
    dataset: stocks
    start: 2018-06-21
    end: 2021-01-08

  # The paper's own dates, for the index instead of its five stocks.
  carvalho2003_ibovespa:
    paper: carvalho2003
    dataset: ibovespa_intraday
    start: 2001-10-01
    end: 2003-04-11

  # The thesis's own data.
  fukui2000:
    paper: fukui2000
    dataset: ibovespa

  # Three studies that join the papers.
  recipes:
    paper: recipes
    dataset: bova11

  recipes_stocks:
    paper: recipes
    dataset: stocks
    days_per_market: 0

  contest:
    paper: contest
    dataset: stocks
    start: 2018-06-21
    end: 2021-01-08

  curve:
    paper: curve
    dataset: stocks
    start: 2018-06-21
    end: 2021-01-08
