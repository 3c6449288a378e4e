import pytest

from b3vol.errors import InputError
from b3vol.papers.araujo2015.settings import Settings
from b3vol.settings.study import only_settings


def test_an_analysis_cannot_read_the_default_of_a_setting_that_it_did_not_declare():
    declared = {"paper": "araujo2015", "significance": 0.2}
    study = Settings(**declared)
    with pytest.raises(InputError, match="`edge_minutes`; add it"), only_settings(study, declared):
        assert study.significance == 0.2
        _ = study.edge_minutes
