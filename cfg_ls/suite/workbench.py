"""A grammar file that is ready to be asked about sentences."""

from cfg_ls.limits import CannotRunError
from cfg_ls.suite.judging import Examiner
from cfg_ls.suite.repair.memory import RepairMemory
from cfg_ls.syntax.document import Document


class Workbench:
    def __init__(self, document: Document, examiner: Examiner) -> None:
        self.document = document
        self.examiner = examiner
        self.repairs = RepairMemory(examiner)

    def working_examiner(self) -> Examiner:
        if self.examiner.refusal:
            raise CannotRunError(self.examiner.refusal)
        return self.examiner

    def category(self, name: str | None) -> str:
        """The category that the user named, or else the start symbol."""
        if name and self.examiner.goal(name) not in self.examiner.grammar.rules_of:
            close = self.examiner.category_speller.near(name)
            advice = f" Did you mean {close[0]}?" if close else ""
            raise CannotRunError(f"The grammar has no rule for {name}.{advice}")
        return self.examiner.goal(name)
