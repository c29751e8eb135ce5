"""From a network file and the user's answers to a model document; `draft.draft_model` is the way in."""
