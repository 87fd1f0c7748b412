"""One facility on a network: `screening`, over `costs`, over `paths`. Nodes are positions."""
