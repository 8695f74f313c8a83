"""Everything that a history's steps can name. Each act tells the model of what the product agreed to."""
