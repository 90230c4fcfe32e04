package dev.sluice.connector.search.internal;

import java.nio.ByteBuffer;

/**
 * Vectors as an index keeps them: a factor of four bytes, and then a signed byte for each number.
 * Their product has a length of 1. A quarter of the size makes a scan of all of them quick enough.
 */
final class Vectors {
  private Vectors() {}

  static byte[] pack(float[] vector) {
    double largest = Double.MIN_NORMAL;
    for (float component : vector) {
      largest = Math.max(largest, Math.abs(component));
    }
    ByteBuffer packed = ByteBuffer.allocate(Float.BYTES + vector.length).position(Float.BYTES);
    double squares = 0;
    for (float component : vector) {
      long level = Math.round(component / largest * Byte.MAX_VALUE);
      packed.put((byte) level);
      squares += (double) (level * level);
    }
    return packed.putFloat(0, squares == 0 ? 0 : (float) (1 / Math.sqrt(squares))).array();
  }

  /** The cosine of the angle between two packed vectors of one size. */
  static float similarity(byte[] one, byte[] other) {
    int sum = 0;
    for (int i = Float.BYTES; i < one.length; i++) {
      sum += one[i] * other[i];
    }
    return (float) sum * ByteBuffer.wrap(one).getFloat() * ByteBuffer.wrap(other).getFloat();
  }

  /** The direction of a packed vector. */
  static float[] unpack(byte[] packed) {
    var vector = new float[packed.length - Float.BYTES];
    for (int i = 0; i < vector.length; i++) {
      vector[i] = packed[Float.BYTES + i];
    }
    return vector;
  }

  /** Adds a vector's direction, at this length, to a sum. */
  static void addUnit(float[] sum, float[] vector, double length) {
    double squares = 0;
    for (float component : vector) {
      squares += (double) component * component;
    }
    for (int i = 0; i < sum.length && squares > 0; i++) {
      sum[i] += (float) (vector[i] * length / Math.sqrt(squares));
    }
  }
}
