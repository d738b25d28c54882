"""A question's answer as the window leads with it: one figure, and a sentence."""

from PySide6.QtWidgets import QFrame

from gasdesk.base.words import Text
from gasdesk.ui.kit.layouts import Item, column
from gasdesk.ui.kit.widgets import Label, restyle


class AnswerCard(QFrame):
    """Any further items stand at its foot."""

    def __init__(self, *foot: Item) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self.caption, self.figure = Label(role="heading"), Label(role="figure", wrap=False)
        self.sentence, self.remark = Label(), Label(role="muted")
        texts = self.caption, self.figure, self.sentence, self.remark
        self.setLayout(column(*texts, None, *foot, gap=2, margin=(14, 10, 14, 10)))

    def say(
        self, caption: Text, figure: Text = "", sentence: Text = "", remark: Text = "", *, warning: bool = False
    ) -> None:
        """With `warning`, the sentence is something to act on."""
        for label, text in zip(
            (self.caption, self.figure, self.sentence, self.remark), (caption, figure, sentence, remark), strict=True
        ):
            label.say(text)
        self.figure.setAccessibleName(f"{caption} {figure}")
        restyle(self.sentence, "role", "alert" if warning else "")
