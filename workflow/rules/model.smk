# The same job as `compare`, under the name of its stage.
use rule compare as model with:
    output:
        directory(f"{RESULTS}/{{study}}/work/model/{{analysis}}/{{tickers}}/{{batch}}"),
    log:
        f"{RESULTS}/logs/model/{{study}}/{{analysis}}/{{tickers}}/{{batch}}.log",
