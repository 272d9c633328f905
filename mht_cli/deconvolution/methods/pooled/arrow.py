"""Batches of block-arrow systems, solved in time linear in the number of blocks."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from mht_cli.arrays import Floats

_FEW_MATRICES, _SMALL_MATRIX = 30, 64


@dataclass(frozen=True)
class Arrow:
    """The symmetric matrices [[corner, border'], [border, diag(blocks)]] + update @ update'."""

    corner: Floats
    """(fits, shared, shared)."""
    border: Floats
    """(fits, blocks, size, shared)."""
    blocks: Floats
    """(fits, blocks, size, size)."""
    update: Floats
    """(fits, shared + blocks * size, rank)."""

    def solve(self, right: Floats) -> tuple[Floats, Floats]:
        """The solutions and the log determinants. Both are NaN where a pivot is not positive."""
        fits, blocks, size, shared = self.border.shape
        rank = self.update.shape[-1]
        extra = np.concatenate([self.update, right[..., None]], axis=-1)

        # Whiten the blocks, then eliminate them, the update and the corner in turn.
        block_root, block_logdet = inverse_root(self.blocks)
        beside = np.concatenate([self.border, extra[:, shared:].reshape(fits, blocks, size, -1)], axis=-1)
        whitened = (block_root @ beside).reshape(fits, blocks * size, -1)
        gram = whitened.mT @ whitened
        update_root, update_logdet = inverse_root(np.eye(rank) + gram[:, shared:-1, shared:-1])
        reduced = extra[:, :shared] - gram[:, :shared, shared:]
        update = update_root @ reduced[..., :-1].mT
        carried = update_root @ gram[:, shared:-1, -1:]
        corner_root, corner_logdet = inverse_root(self.corner - gram[:, :shared, :shared] + update.mT @ update)

        head = corner_root.mT @ (corner_root @ (reduced[..., -1:] - update.mT @ carried))
        along_update = update_root.mT @ (update @ head + carried)
        rest = whitened[..., -1:] - whitened[..., :-1] @ np.concatenate([head, along_update], axis=1)
        tail = block_root.mT @ rest.reshape(fits, blocks, size, 1)
        solution = np.concatenate([head[..., 0], tail.reshape(fits, -1)], axis=1)
        return solution, block_logdet.sum(axis=1) + update_logdet + corner_logdet


def inverse_root(matrices: Floats) -> tuple[Floats, Floats]:
    """The inverse of each Cholesky factor, and each log determinant; NaN for a matrix that has no factor.

    NumPy's own factorisation gives up on a whole batch for one such matrix, and is faster only for a few small ones.
    """
    size = matrices.shape[-1]
    if size == 1:
        pivot = np.where(matrices > 0, matrices, np.nan)
        return 1 / np.sqrt(pivot), np.log(pivot[..., 0, 0])
    if size <= _SMALL_MATRIX and matrices.size <= _FEW_MATRICES * size**2:
        with suppress(np.linalg.LinAlgError):
            factor = np.linalg.cholesky(matrices)
            return np.asarray(np.linalg.inv(factor), dtype=float), 2 * np.log(factor.diagonal(0, -2, -1)).sum(axis=-1)
    half = size // 2
    first, first_logdet = inverse_root(matrices[..., :half, :half])
    below = matrices[..., half:, :half] @ first.mT
    second, second_logdet = inverse_root(matrices[..., half:, half:] - below @ below.mT)
    root = np.zeros(matrices.shape)
    root[..., :half, :half] = first
    root[..., half:, half:] = second
    root[..., half:, :half] = -(second @ below @ first)
    return root, first_logdet + second_logdet
