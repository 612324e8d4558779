"""From a gadget and weights to the game H, and whether the gadget is fit for that."""
