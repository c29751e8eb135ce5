"""The scheme `auto`: draw one of the system's minimal cuts, and bias the true system's moves toward it.

It is a zero-variance approximation (L'Ecuyer and Tuffin 2009), made for each cut from a small lumped chain.
docs/auto.md has the mathematics and the notation. Start reading at `long_run_plan.auto` and at `walk`.

The cuts
    bank_parameters       each bank's rates and repair times, and which banks are alike (`clusters`)
    family                all the model's cuts: in a diagram or, where none fits, in a list (`listing`)
    cut_laws              probability laws over the cuts of a diagram
    targets               the draw of a cut, and its share of an outage

The importance function, made once for a run
    shapes                which cuts can share a lumped chain
    binning, lumping      which units a chain counts together, and its rates
    chain, gauss_seidel   its states (kept in a `lookup` table), and the value of each
    chain_builder         which chains to make, and in how much detail
    pilot, contributions  a sample of the cuts, and what each adds to the answer
    importance_function   the solved chains on flat arrays
    proposal              that function, with each cut's probability to be drawn

The samples
    lumped_state          where the true system stands in a lumped chain
    biased_moves          one move under the change of measure
    walk                  one path toward one cut, and its weight
    long_run, missions    samples made of walks; `long_run_plan` and `mission_plan` set them up

A model with couplings has an importance function and a walk of its own, in `coupled`.
"""
