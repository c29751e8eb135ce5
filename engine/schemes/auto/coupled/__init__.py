"""`auto` for a model with couplings. See docs/auto-dependencies.md, and start at `plans` and `walk`.

The walk is the same zero-variance approximation as for any model. But its importance function comes from
chains that are found by trying the simulator's own moves, so that no dependency needs a rule of its own here.

    survey                 a short plain run: what is usually down, and how long cycles are
    view, view_builder     what a chain sees of the state: all of it, or what bears on one cut
    search, values         a view's chain, and the value of each of its states
    scenarios              the cuts, ranked by their chances in a storm, after a shock, with an empty shelf...
    guide, steering        the solved chains on flat arrays, and which to make
    draws                  how often to walk to each cut
    walk, move_scores      one path and its weight; and how much each move is favoured
    cycles                 samples that are whole plain cycles, with a walk from each state
    plans, mission_plan    which samples to draw
"""
