"""The predictions and tasks of lesson 04."""

from mssteach.teaching.predictions import Prediction
from mssteach.teaching.tasks import Task

PREDICTIONS: dict[str, list[Prediction]] = {}
TASKS: dict[str, Task] = {}
