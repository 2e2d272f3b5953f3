"""Where the bundled profiles, vocabulary, translations and examples are."""

from pathlib import Path

DATA = Path(__file__).parent / "data"
