package dev.sluice.codec.libdeflate.internal;

import com.fulcrumgenomics.jlibdeflate.LibdeflateCompressor;
import java.nio.ByteBuffer;
import java.util.List;

/**
 * A compressor with its buffers, for one thread at a time. They lie outside the heap, because the
 * garbage collector would have to wait while native code works on an array.
 */
final class Workspace implements AutoCloseable {
  private final LibdeflateCompressor compressor;
  private ByteBuffer plain = ByteBuffer.allocateDirect(0);
  private ByteBuffer packed = ByteBuffer.allocateDirect(0);

  Workspace(int level) {
    compressor = new LibdeflateCompressor(level);
  }

  int level() {
    return compressor.level();
  }

  ByteBuffer gzip(List<ByteBuffer> block) {
    int length = block.stream().mapToInt(ByteBuffer::remaining).sum();
    if (plain.capacity() <= length) {
      plain = ByteBuffer.allocateDirect(2 * Integer.highestOneBit(length | 1));
      packed = ByteBuffer.allocateDirect(compressor.gzipCompressBound(plain.capacity()));
    }
    plain.clear();
    block.forEach(piece -> plain.put(piece.duplicate()));
    var member = new byte[compressor.gzipCompress(plain.flip(), packed.clear())];
    packed.get(0, member);
    return ByteBuffer.wrap(member);
  }

  @Override
  public void close() {
    compressor.close();
  }
}
