# SIMULATED data at the papers' own size.
format: 1
name: full
seed: 2015

datasets:
  ticks:
    simulate: {start: 2012-09-03, end: 2014-10-31} # 535 days of about 38,000 trades
    tickers: [SIM1]

studies:
  araujo2017:
    paper: araujo2017
    dataset: ticks
    days: [2013-03-06, 2014-05-08]

  araujo2015:
    paper: araujo2015
    dataset: ticks
