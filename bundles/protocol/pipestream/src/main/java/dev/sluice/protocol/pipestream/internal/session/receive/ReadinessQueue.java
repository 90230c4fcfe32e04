package dev.sluice.protocol.pipestream.internal.session.receive;

import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * Orders manifests by how much they still wait for (9.6). It is a pairing heap: O(1) to insert and
 * to lower a key, and amortized O(log n) to take the least.
 */
final class ReadinessQueue<T> {
  private @Nullable Node<T> root;
  private long inserted;

  /** A value's place in the queue. */
  static final class Node<T> {
    private final T value;
    private final long age;
    private long key = Long.MAX_VALUE;
    private @Nullable Node<T> child;
    private @Nullable Node<T> sibling;
    // The parent of a first child, or else the sibling before.
    private @Nullable Node<T> previous;

    private Node(T value, long age) {
      this.value = value;
      this.age = age;
    }
  }

  /** Adds a value that waits for an unknown amount. */
  Node<T> insert(T value) {
    var node = new Node<>(value, inserted++);
    root = meld(root, node);
    return node;
  }

  /** Does nothing unless the key is lower than before. */
  void decrease(Node<T> node, long key) {
    if (key >= node.key) {
      return;
    }
    node.key = key;
    Node<T> previous = node.previous;
    if (previous == null) {
      return;
    }
    if (previous.child == node) {
      previous.child = node.sibling;
    } else {
      previous.sibling = node.sibling;
    }
    if (node.sibling != null) {
      node.sibling.previous = previous;
    }
    root = meld(root, detach(node));
  }

  /** Takes the oldest value whose key has reached zero, if there is one. */
  @Nullable T pollReady() {
    Node<T> least = root;
    if (least == null || least.key > 0) {
      return null;
    }
    Deque<Node<T>> pairs = new ArrayDeque<>();
    for (Node<T> first = least.child; first != null; ) {
      Node<T> second = first.sibling;
      Node<T> rest = second == null ? null : second.sibling;
      pairs.push(meld(second == null ? null : detach(second), detach(first)));
      first = rest;
    }
    root = null;
    pairs.forEach(pair -> root = meld(root, pair));
    least.child = null;
    return least.value;
  }

  private static <T> Node<T> detach(Node<T> node) {
    node.previous = null;
    node.sibling = null;
    return node;
  }

  private static <T> Node<T> meld(@Nullable Node<T> a, Node<T> b) {
    if (a == null) {
      return b;
    }
    boolean aFirst = a.key != b.key ? a.key < b.key : a.age < b.age;
    Node<T> top = aFirst ? a : b;
    Node<T> below = aFirst ? b : a;
    below.sibling = top.child;
    below.previous = top;
    if (top.child != null) {
      top.child.previous = below;
    }
    top.child = below;
    return top;
  }
}
