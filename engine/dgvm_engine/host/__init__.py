"""What the schemes share under `driver: host`: its inputs, the deficit, foliage and a monthly step."""
