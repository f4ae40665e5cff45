from tests.study_fixtures import *  # noqa: F403
