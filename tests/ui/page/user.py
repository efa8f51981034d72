"""Works the editor as a person does, by mouse and keyboard, and counts the actions."""

import json

from tests.ui.page.browser import settle

# A canvas has no elements, so this asks where a point is drawn. It changes nothing.
_PIXEL = """async (point) => {
  const [x, y] = (await import("/page/editor/canvas/lens.js")).toScreen(point);
  const { left, top } = document.getElementById("surface").getBoundingClientRect();
  return [left + x, top + y];
}"""


class User:
    """An action is a click, a drag, a key or a shortcut, a choice, or the text of one field."""

    def __init__(self, page, projects):
        self.page, self.projects, self.actions = page, projects, 0

    def button(self, name, within="body"):
        return self.page.locator(within).get_by_role("button", name=name, exact=True).first

    def click(self, name, within="body"):
        self.actions += 1
        self.button(name, within).click()

    def click_on(self, selector):
        self.actions += 1
        self.page.locator(selector).first.click()

    def tab(self, name):
        self.click_on(f"[data-tab={name}]")

    def press(self, *keys):
        for key in keys:
            self.actions += 1
            self.page.keyboard.press(key)

    def type(self, text):
        self.actions += 1
        self.page.keyboard.type(str(text))

    def field(self, label, within="#panel"):
        return self.page.locator(within).get_by_label(label, exact=True).first

    def enter(self, label, text, within="#panel"):
        self.actions += 1
        self.field(label, within).click(click_count=3)
        self.actions += 1
        self.page.keyboard.insert_text(str(text)) if text != "" else self.page.keyboard.press(
            "Delete"
        )
        self.press("Enter")

    def choose(self, select, words):
        self.actions += 2
        self.page.locator(select).first.select_option(label=words)

    def open_files(self, selector, *paths):
        with self.page.expect_file_chooser() as chooser:
            self.click_on(selector)
        self.actions += 1
        chooser.value.set_files(paths)

    def paste(self, text):
        """Putting it on the clipboard is the spreadsheet's part."""
        self.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
        self.page.evaluate("(text) => navigator.clipboard.writeText(text)", text)
        self.press("Control+V")

    def pixel(self, point):
        settle(self.page)
        return self.page.evaluate(_PIXEL, list(point))

    def click_at(self, *points):
        """In metres."""
        for point in points:
            self.actions += 1
            self.page.mouse.click(*self.pixel(point))

    def click_in_drawing(self, *shares):
        """In shares of its width and height, from the upper left."""
        self.page.wait_for_selector("#busy", state="hidden")
        for across, down in shares:
            self.actions += 1
            settle(self.page)
            box = self.page.locator("#pictures img").bounding_box()
            self.page.mouse.click(box["x"] + across * box["width"], box["y"] + down * box["height"])

    def drag(self, start, end):
        self.actions += 1
        self.page.mouse.move(*self.pixel(start))
        self.page.mouse.down()
        self.page.mouse.move(*self.pixel(end), steps=3)
        self.page.mouse.up()

    def file(self):
        """The open variant's, once the page says that it is saved."""
        settle(self.page)
        self.page.wait_for_selector("#saved .check-icon")
        variant = self.page.locator("#variants [aria-pressed=true]").text_content()
        return self.projects / self.page.locator("#project").text_content() / f"{variant}.json"

    def saved(self):
        return json.loads(self.file().read_text("utf-8"))
