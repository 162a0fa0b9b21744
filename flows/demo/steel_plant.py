from datetime import date

from flows.demo.example import Example


def example(today: date) -> Example:
    return Example()
