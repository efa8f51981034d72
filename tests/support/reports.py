"""A report, as a parser reads it."""

from html.parser import HTMLParser

from agvsim.ui.report import report_of


class Page(HTMLParser):
    def __init__(self, results):
        super().__init__()
        self.elements, self.texts = [], []
        self.feed(report_of(results))

    def handle_starttag(self, name, attributes):
        self.elements.append((name, dict(attributes)))

    def handle_data(self, data):
        self.texts.append(data.strip().replace("\N{NO-BREAK SPACE}", " "))

    def values(self, attribute):
        return [found[attribute] for _, found in self.elements if attribute in found]

    def says(self, words):
        return any(words in text for text in self.texts)
