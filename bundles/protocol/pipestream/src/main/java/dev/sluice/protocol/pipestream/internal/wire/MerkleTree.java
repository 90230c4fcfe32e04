package dev.sluice.protocol.pipestream.internal.wire;

import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/**
 * The tree of 9.5, in space that grows with the logarithm of the scope. Leaves may come in any
 * order: each waits until all lower ids are in, and then merges into a row of perfect subtrees.
 */
public final class MerkleTree {
  private final Draft02 dialect;
  private final MessageDigest sha256;
  private final NavigableMap<Long, Status> waiting = new TreeMap<>();
  private final Deque<byte[]> subtrees = new ArrayDeque<>();
  private long merged;

  public MerkleTree(Draft02 dialect, MessageDigest sha256) {
    this.dialect = dialect;
    this.sha256 = sha256;
  }

  public void add(long id, Status status) {
    waiting.put(id, status);
    for (Status next = waiting.remove(merged + 1);
        next != null;
        next = waiting.remove(merged + 1)) {
      merged++;
      push(subtrees, merged, dialect.hashLeaf(sha256, merged, next));
    }
  }

  /** How many leaves are held back by a gap below them. */
  public int waiting() {
    return waiting.size();
  }

  /** The root over the leaves so far, of which there must be one at least. */
  public ByteBuffer root() {
    var row = new ArrayDeque<>(subtrees);
    long count = merged;
    for (Map.Entry<Long, Status> leaf : waiting.entrySet()) {
      push(row, ++count, dialect.hashLeaf(sha256, leaf.getKey(), leaf.getValue()));
    }
    // Folding from the right is the same as promoting the odd node of each level.
    byte[] root = row.pop();
    while (!row.isEmpty()) {
      root = dialect.hashPair(sha256, row.pop(), root);
    }
    return ByteBuffer.wrap(root);
  }

  /** The n-th leaf completes one subtree for each trailing zero bit of n. */
  private void push(Deque<byte[]> row, long n, byte[] leaf) {
    byte[] node = leaf;
    for (int level = Long.numberOfTrailingZeros(n); level > 0; level--) {
      node = dialect.hashPair(sha256, row.pop(), node);
    }
    row.push(node);
  }
}
