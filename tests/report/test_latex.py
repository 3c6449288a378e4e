import shutil
import subprocess

import pytest

from b3vol.report.latex_text import latex_text
from b3vol.report.tables import TableText, latex


def test_symbols_become_commands_and_portuguese_stays():
    assert latex_text("ação: σ ≥ 5 株") == r"ação: $\sigma$ $\geq$ 5 {[U+682A]}"


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_a_table_compiles_with_any_label(tmp_path):
    codes = [*range(0x600), *range(0x1E00, 0x2300), 0x682A, 0x1F600]
    labels = ["".join(map(chr, codes[start : start + 12])) for start in range(0, len(codes), 12)]
    table = TableText(labels[0], ["a\n\nb"], [False], [[label] for label in labels], labels[:9])
    preamble = r"\documentclass{article}\usepackage{booktabs,graphicx}\begin{document}"
    (tmp_path / "t.tex").write_text(f"{preamble}\n{latex(table)}\\end{{document}}\n", "utf-8")
    command = ["pdflatex", "-draftmode", "-halt-on-error", "t.tex"]
    done = subprocess.run(command, cwd=tmp_path, stdin=subprocess.DEVNULL, capture_output=True)
    assert done.returncode == 0, done.stdout[-800:]
