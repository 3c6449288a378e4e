# SIMULATED data at the papers' own size.
format: 1
name: full
seed: 2015

datasets:
  ticks:
    simulate: {start: 2012-09-03, end: 2014-10-31} # 535 days of about 38,000 trades
    tickers: [SIM1]
  stocks:
    simulate: {start: 2016-02-10, end: 2018-02-02, trades_per_day: 3000}
    tickers: [SIM_A, SIM_B, SIM_C, SIM_D, SIM_E]
    batch: year
    tickers_per_job: 5
  years:
    simulate: {start: 1994-07-04, end: 2000-04-07, trades_per_day: 200}
    tickers: [SIM2]
    batch: all

studies:
  araujo2017:
    paper: araujo2017
    dataset: ticks
    days: [2013-03-06, 2014-05-08]

  araujo2015:
    paper: araujo2015
    dataset: ticks

  carvalho2003:
    paper: carvalho2003
    dataset: stocks
    end: 2017-08-14

  alves2018:
    paper: alves2018
    dataset: stocks

  fukui2000:
    paper: fukui2000
    dataset: years
    simulations: {detection: 400}

  recipes:
    paper: recipes
    dataset: ticks
    start: 2014-09-01
    days_per_market: 200

  contest:
    paper: contest
    dataset: stocks

  curve:
    paper: curve
    dataset: stocks
