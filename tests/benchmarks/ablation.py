"""PortfolioEMOA with one part taken out at a time."""

from pymoo_ext._core.columns import join
from pymoo_ext.algorithms import PortfolioEMOA
from pymoo_ext.operators._moves import default_moves
from pymoo_ext.survival import DPASurvival


class NoDuels(PortfolioEMOA):
    def _after_duels(self, infills):
        return join(self.pop, infills)


def changed(part=lambda algorithm: [algorithm], **attributes):
    algorithm = PortfolioEMOA()
    for holder in part(algorithm):
        vars(holder).update(attributes)
    return algorithm


def variants():
    def mating(algorithm):
        return [algorithm.mating]

    found = {"whole": PortfolioEMOA()}
    for k, move in enumerate(default_moves()):
        moves = default_moves()
        found[f"`{type(move).__name__}`"] = PortfolioEMOA(operators=moves[:k] + moves[k + 1 :])
    return found | {
        "adaptive shares": changed(mating, min_share=1.0),
        "hypervolume selection (crowding instead)": PortfolioEMOA(survival=DPASurvival("goldberg")),
        "duels": NoDuels(),
        "reflection": changed(lambda algorithm: algorithm.mating.operators, _reflect_until=0),
        "children for the extremes": changed(mating, _extreme_shares=(0, 0)),
        "leaders": changed(mating, _leader_share=1.0),
        "early leaders in short runs": changed(mating, _short_run=0),
        "polishing in parts": changed(_n_polish_parts=1),
        "relaxed constraints": changed(_relax_until=0),
    }
