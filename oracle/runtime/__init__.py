"""What every command needs of the machine: worker processes, shards, seeds, text files, versions."""
