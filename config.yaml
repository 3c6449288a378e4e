# The offline demo. Its trades are SIMULATED: they show the workflow, and are no evidence about any
# market. config/b3.yaml runs on real data, and config/README.md lists every setting.
format: 1
name: demo # results go to results/<name>/
seed: 2015
language: en # or pt-BR

# A dataset is `files:` (yours), `source:` (registered public data), `fetch:` (from B3) or `simulate:`.
# `b3vol inspect FILE` prints the entry for one of your files.
datasets:
  ticks:
    simulate:
      start: 2014-04-01
      end: 2014-05-30 # a later end adds days, and reruns only the months it touches
    tickers: [SIM1] # add SIM2 for a second ticker

  stocks: # two years of five thinner tickers, for the papers that need bars
    simulate: {start: 2016-02-10, end: 2018-02-02, trades_per_day: 600, correlation: 0.5}
    tickers: [SIM_A, SIM_B, SIM_C, SIM_D, SIM_E]
    batch: all # so little data is quickest as one job per stage
    tickers_per_job: 5

  sp500: # REAL daily closes, which ship with the arch package
    source: sp500
    label: the S&P 500
    calendar: XNYS

  # petr4:
  #   files: ticks/NEG_*.zip
  #   tickers: [PETR4]

# A study runs one paper on one dataset. Every method setting defaults to the paper's.
studies:
  araujo2017:
    paper: araujo2017
    dataset: ticks
    days: [2014-05-07, 2014-05-08]
    null_days: 30 # the demo shrinks the simulations that are our own, to stay quick
    # minutes: 1
    # bootstrap: {draws: 2000}

  araujo2015:
    paper: araujo2015
    dataset: ticks
    null_days: 30
    # start: 2014-05-01
    # filter: {k: 40, deviation: trimmed}

  carvalho2003:
    paper: carvalho2003
    dataset: stocks
    end: 2017-08-14 # 379 days, as in the paper
    # long_memory: {noise: true}

  alves2018:
    paper: alves2018
    dataset: stocks
    # bars: {variant: t_sp15_cu15, rule: vol} # filtered, without the first minutes, by volume
    # lags: averages

  fukui2000:
    paper: fukui2000
    dataset: sp500
    start: 2005-01-03
    end: 2010-08-30 # 1,424 returns, as in the thesis
    simulations: {detection: 10} # 100 by default; the thesis's own chapters run at full size
    # known_outliers: {additive: [2007-02-27], innovation: [2008-09-15]}

  # Our own studies. This one is for your own tickers: volatility, its forecast and value at risk.
  risk:
    paper: risk
    dataset: stocks
    tickers: [SIM_A, SIM_B, SIM_C]
    minutes: 15
    # weights: {SIM_A: 0.6, SIM_B: 0.4}

  recipes:
    paper: recipes
    dataset: ticks
    days_per_market: 5
    spreads: [1, 4]

  contest:
    paper: contest
    dataset: stocks
    tickers: [SIM_A, SIM_B]

  curve:
    paper: curve
    dataset: stocks
    tickers: [SIM_A]
    minutes: [5, 30]
    variants: [c_cp15_cu15, t_sp15_su15]
    rules: [last, vol]
