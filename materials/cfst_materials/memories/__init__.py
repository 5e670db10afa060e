"""What fibres remember of the strains that they have been through."""
