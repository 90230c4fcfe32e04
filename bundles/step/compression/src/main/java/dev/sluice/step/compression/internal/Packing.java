package dev.sluice.step.compression.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.github.luben.zstd.ZstdDecompressCtx;
import com.github.luben.zstd.ZstdException;
import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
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

  /** What an xz header may ask for. The highest level stays within it. */
  private static final int MAX_XZ_KIB = 128 * 1024;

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

  void unpack(BufferedInputStream in, OutputStream out) throws IOException {
    switch (this) {
      case GZIP -> {
        do {
          copy(new GzipCompressorInputStream(CloseShieldInputStream.wrap(in)), out);
        } while (hasAnotherMember(in));
      }
      case ZSTD -> unpackZstd(in, out);
      case XZ -> copy(new XZInputStream(CloseShieldInputStream.wrap(in), MAX_XZ_KIB), out);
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

  /**
   * Reads zstd frames. The library's own input stream takes a cut in any but the first for the end.
   * Refuses a window of more than 128 MiB, as zstd does unless told otherwise.
   */
  private static void unpackZstd(InputStream in, OutputStream out) throws IOException {
    ByteBuffer packed = ByteBuffer.allocateDirect(PIECE);
    ByteBuffer plain = ByteBuffer.allocateDirect(PIECE);
    var transfer = new byte[PIECE];
    boolean betweenFrames = false;
    try (var context = new ZstdDecompressCtx()) {
      for (int count = in.read(transfer); count >= 0; count = in.read(transfer)) {
        packed.clear().put(transfer, 0, count).flip();
        do {
          betweenFrames = context.decompressDirectByteBufferStream(plain.clear(), packed);
          plain.get(0, transfer, 0, plain.position());
          out.write(transfer, 0, plain.position());
        } while (packed.hasRemaining() || !(betweenFrames || plain.hasRemaining()));
      }
    } catch (ZstdException e) {
      throw new IOException(e.getMessage(), e);
    }
    if (!betweenFrames) {
      throw new EOFException();
    }
  }
}
