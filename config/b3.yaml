# Real market data from the register of public files (docs/data.md). Where a paper's own data is
# not public, its study runs on the nearest samples that are.
format: 1
name: b3
seed: 2015

datasets:
  petr4:
    source: petr4_2020
    label: trades in Petrobras
  petr4_2014:
    source: petr4_2014
    label: Petrobras's 15-minute bars of 2014
  stocks:
    source: five_stocks
    label: five stocks' 5-minute bars of 2018-21
    tickers_per_job: 3
  stocks_2020s:
    source: three_stocks
    label: three stocks' 15-minute bars of 2020-25
  ibovespa_intraday:
    source: ibovespa_15min
    label: the Ibovespa every 15 minutes
  ibovespa:
    source: ibovespa
    label: daily closes of the Ibovespa
  bova11:
    source: bova11
    label: trades in the Ibovespa ETF
  options:
    source: options_2016
    tickers: [PETRG9]
    label: trades in a Petrobras call option, from B3's NEG files

studies:
  # The papers' own ticker.
  araujo2017:
    paper: araujo2017
    dataset: petr4

  araujo2015:
    paper: araujo2015
    dataset: petr4

  # The 2015 paper's question, of bars: inside its own dates, and on five stocks.
  araujo2015_2014:
    paper: araujo2015
    from_bars: true
    dataset: petr4_2014

  araujo2015_stocks:
    paper: araujo2015
    from_bars: true
    dataset: stocks
    start: 2018-06-21
    end: 2021-01-08

  # These are the days that the five files have in common. They hold the crash of 2020.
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

  # A second sample, after the crash.
  carvalho2003_2020s:
    paper: carvalho2003
    dataset: stocks_2020s

  alves2018_2020s:
    paper: alves2018
    dataset: stocks_2020s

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

  # Our own studies, which join the papers.
  recipes:
    paper: recipes
    dataset: petr4

  recipes_stocks:
    paper: recipes
    dataset: stocks
    days_per_market: 0

  contest:
    paper: contest
    dataset: stocks
    start: 2018-06-21
    end: 2021-01-08

  contest_2020s:
    paper: contest
    dataset: stocks_2020s
    bars: {minutes: 15}

  curve:
    paper: curve
    dataset: stocks
    start: 2018-06-21
    end: 2021-01-08

  # Too few days for its contest, but the filter and the price rules need trades.
  curve_petr4:
    paper: curve
    dataset: petr4
    minutes: [5, 30]
    variants: [c_cp15_cu15, c_cp15_su15, c_sp15_cu15, c_sp15_su15, t_cp15_cu15]
    rules: [last, vol, logvol, mean, med, maxvol]

  risk:
    paper: risk
    dataset: stocks
    start: 2018-06-21
    end: 2021-01-08
    market: ITUB4

  # Small checks of two more kinds of file. Their few days can decide no claim.
  araujo2017_bova11:
    paper: araujo2017
    dataset: bova11
    claims: false
    null_days: 0

  # This series has about 3,000 trades a day, the least that the default slow scale of 300 takes.
  araujo2015_options:
    paper: araujo2015
    dataset: options
    claims: false
    rrtscov: {slow: 100}
    null_days: 0
