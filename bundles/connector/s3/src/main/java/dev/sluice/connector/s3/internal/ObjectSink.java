package dev.sluice.connector.s3.internal;

import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Payload;
import dev.sluice.api.stream.Spool;
import dev.sluice.api.stream.Spooler;
import dev.sluice.api.stream.StreamException;
import java.io.IOException;
import java.io.InputStream;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.concurrent.CompletableFuture;
import software.amazon.awssdk.core.exception.SdkException;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.services.s3.model.CompletedPart;
import software.amazon.awssdk.utils.Md5Utils;

/** Writes each stream as an object, which appears only when the stream has completed. */
record ObjectSink(Bucket bucket, String target, int partBytes, Spooler spooler) implements Sink {
  private static final Logger LOG = System.getLogger(ObjectSink.class.getName());
  private static final int MAX_PARTS = 10_000;

  @Override
  public CompletableFuture<Void> write(ByteStream stream) {
    String key = keyOf(stream.metadata().name());
    return Async.blocking(
        () -> {
          try {
            upload(
                key,
                stream
                    .metadata()
                    .contentType()
                    .filter(type -> type.matches("[ -~]+"))
                    .orElse("application/octet-stream"),
                ByteStreams.asInputStream(stream));
            return null;
          } catch (IOException | RuntimeException e) {
            stream.cancel(e);
            throw bucket.explain(key, e);
          }
        });
  }

  String keyOf(String name) {
    return Bucket.isPrefix(target)
        ? target + name.replaceAll("(^|/)\\.\\.?(?=/|$)", "$1_")
        : target;
  }

  private void upload(String key, String type, InputStream in) throws IOException {
    try (Payload first = nextPart(in)) {
      if (first.length() == partBytes) {
        uploadInParts(key, type, first, in);
        return;
      }
      String md5 = md5(first);
      bucket
          .s3()
          .putObject(
              put -> put.bucket(bucket.name()).key(key).contentType(type).contentMD5(md5),
              body(first, type));
    }
  }

  private void uploadInParts(String key, String type, Payload first, InputStream rest)
      throws IOException {
    String upload =
        bucket
            .s3()
            .createMultipartUpload(
                create -> create.bucket(bucket.name()).key(key).contentType(type))
            .uploadId();
    try {
      var parts = new ArrayList<CompletedPart>();
      for (Payload part = first; part.length() > 0; part = nextPart(rest)) {
        try (Payload held = part) {
          parts.add(uploadPart(key, upload, parts.size() + 1, held));
        }
      }
      bucket
          .s3()
          .completeMultipartUpload(
              end ->
                  end.bucket(bucket.name())
                      .key(key)
                      .uploadId(upload)
                      .multipartUpload(all -> all.parts(parts)));
    } catch (IOException | RuntimeException e) {
      abort(key, upload);
      throw e;
    }
  }

  private CompletedPart uploadPart(String key, String upload, int number, Payload bytes)
      throws IOException {
    if (number > MAX_PARTS) {
      throw new StreamException("S3 takes 10,000 parts at most; raise part-size");
    }
    String md5 = md5(bytes);
    String tag =
        bucket
            .s3()
            .uploadPart(
                part ->
                    part.bucket(bucket.name())
                        .key(key)
                        .uploadId(upload)
                        .partNumber(number)
                        .contentMD5(md5),
                body(bytes, "application/octet-stream"))
            .eTag();
    return CompletedPart.builder().partNumber(number).eTag(tag).build();
  }

  /** A request gives its length and checksum first, and may be repeated, so a part is spooled. */
  private Payload nextPart(InputStream in) throws IOException {
    Spool part = spooler.create();
    try {
      byte[] chunk;
      do {
        chunk = in.readNBytes((int) Math.min(ByteStream.CREDIT, partBytes - part.length()));
        part.append(ByteBuffer.wrap(chunk));
      } while (chunk.length > 0);
      return part;
    } catch (IOException | RuntimeException e) {
      part.close();
      throw e;
    }
  }

  private void abort(String key, String upload) {
    try {
      bucket
          .s3()
          .abortMultipartUpload(abort -> abort.bucket(bucket.name()).key(key).uploadId(upload));
    } catch (SdkException e) {
      LOG.log(Level.WARNING, "the parts of an unfinished upload remain", bucket.explain(key, e));
    }
  }

  private static RequestBody body(Payload bytes, String type) {
    return RequestBody.fromContentProvider(() -> open(bytes), bytes.length(), type);
  }

  private static String md5(Payload bytes) throws IOException {
    return Md5Utils.md5AsBase64(open(bytes));
  }

  private static InputStream open(Payload bytes) {
    return ByteStreams.asInputStream(bytes.open(Metadata.named("part")));
  }

  @Override
  public void close() {
    bucket.s3().close();
  }
}
