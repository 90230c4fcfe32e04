package dev.sluice.step.compression.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.github.luben.zstd.ZstdDirectBufferDecompressingStreamNoFinalizer;
import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;
import org.apache.commons.compress.compressors.gzip.GzipCompressorInputStream;
import org.apache.commons.io.IOUtils;
import org.apache.commons.io.input.CloseShieldInputStream;
import org.tukaani.xz.XZInputStream;

/**
 * The formats that {@code decompress} knows. Each reads all the members that follow one another.
 */
enum Packing {
  GZIP("\037\213.*"),
  /** A file may start with a frame that is to be skipped, as those of pzstd do. */
  ZSTD("(\\(\265/\375|[P-_]\\*M\030).*"),
  XZ("\3757zXZ\0.*"),
  BZIP2("BZh[1-9](1AY&SY|\027rE8P\220)");

  static final int SIGNATURE_BYTES = 10;

  private static final int XZ_STATE_KIB = 1024;
  private static final int PIECE = 128 * 1024;

  private final String signature;

  Packing(String signature) {
    this.signature = signature;
  }

  static Optional<Packing> of(byte[] start) {
    String text = new String(start, ISO_8859_1);
    return Stream.of(values())
        .filter(packing -> text.matches("(?s)" + packing.signature))
        .findFirst();
  }

  /** The {@code window} is the most that a header may ask for. */
  void unpack(BufferedInputStream in, OutputStream out, long window) throws IOException {
    switch (this) {
      case GZIP -> {
        do {
          copy(new GzipCompressorInputStream(CloseShieldInputStream.wrap(in)), out);
        } while (hasAnotherMember(in));
      }
      case ZSTD -> unpackZstd(in, out, window);
      case XZ ->
          copy(
              new XZInputStream(
                  CloseShieldInputStream.wrap(in),
                  (int) Math.min(Integer.MAX_VALUE, (window >> 10) + XZ_STATE_KIB)),
              out);
      case BZIP2 ->
          copy(new BZip2CompressorInputStream(CloseShieldInputStream.wrap(in), true), out);
    }
  }

  private static void copy(InputStream plain, OutputStream out) throws IOException {
    try (plain) {
      IOUtils.copy(plain, out, 64 * 1024);
    }
  }

  /** Passes over the zeros with which tapes and block devices fill their last block. */
  private static boolean hasAnotherMember(BufferedInputStream in) throws IOException {
    int next;
    do {
      in.mark(1);
      next = in.read();
    } while (next == 0);
    in.reset();
    return next > 0;
  }

  /** The library's own input stream takes a cut in any frame but the first for the end. */
  private static void unpackZstd(InputStream in, OutputStream out, long window) throws IOException {
    ByteBuffer plain = ByteBuffer.allocateDirect(PIECE);
    try (var frames = new Frames(in, out, plain)) {
      frames.setLongMax(Math.max(10, Math.min(31, 64 - Long.numberOfLeadingZeros(window - 1))));
      while (frames.hasRemaining()) {
        long before = frames.written;
        boolean wasEnded = frames.ended;
        frames.read(plain);
        frames.flush();
        if (wasEnded && frames.written == before && frames.hasRemaining()) {
          throw new EOFException();
        }
      }
    }
  }

  /** Writes what it has before it waits for more, so that a live stream flows. */
  private static final class Frames extends ZstdDirectBufferDecompressingStreamNoFinalizer {
    private final InputStream in;
    private final OutputStream out;
    private final ByteBuffer plain;
    private final byte[] transfer = new byte[PIECE];
    private long written;
    private boolean ended;

    Frames(InputStream in, OutputStream out, ByteBuffer plain) {
      super(ByteBuffer.allocateDirect(PIECE).limit(0));
      this.in = in;
      this.out = out;
      this.plain = plain;
    }

    @Override
    protected ByteBuffer refill(ByteBuffer packed) {
      try {
        flush();
        int count = in.read(transfer);
        ended = count < 0;
        return packed.clear().put(transfer, 0, Math.max(0, count)).flip();
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }

    void flush() throws IOException {
      int count = plain.position();
      plain.get(0, transfer, 0, count).clear();
      out.write(transfer, 0, count);
      written += count;
    }
  }
}
