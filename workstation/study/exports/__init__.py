"""Hands a study's results to other programs. Each file is written whole or not at all."""

from workstation.study.exports.annotations import write_annotations
from workstation.study.exports.excerpt import write_excerpt
from workstation.study.exports.results import Result, write_results

__all__ = ["Result", "write_annotations", "write_excerpt", "write_results"]
