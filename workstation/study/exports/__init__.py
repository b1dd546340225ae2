"""Hands a study's results to other programs. Each file is written whole or not at all."""

from workstation.study.exports.annotations import write_annotations

__all__ = ["write_annotations"]
