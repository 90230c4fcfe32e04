package dev.sluice.connector.s3.internal;

import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.StreamException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.ArrayList;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import software.amazon.awssdk.core.exception.SdkException;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.services.s3.model.CompletedPart;

/** Writes each stream as an object, which appears only when the stream has completed. */
record ObjectSink(Bucket bucket, String target, int partBytes) implements Sink {
  private static final Logger LOG = System.getLogger(ObjectSink.class.getName());
  private static final int MAX_PARTS = 10_000;

  /** Each upload holds a part in memory. */
  private static final Semaphore UPLOADS = new Semaphore(4, true);

  @Override
  public CompletableFuture<Void> write(ByteStream stream) {
    String key =
        Bucket.isPrefix(target)
            ? target + stream.metadata().name().replaceAll("(^|/)\\.\\.?(?=/|$)", "$1_")
            : target;
    return Async.blocking(
        () -> {
          UPLOADS.acquire();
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
          } finally {
            UPLOADS.release();
          }
        });
  }

  private void upload(String key, String type, InputStream in) throws IOException {
    byte[] first = in.readNBytes(partBytes);
    if (first.length < partBytes) {
      bucket
          .s3()
          .putObject(
              put -> put.bucket(bucket.name()).key(key).contentType(type).contentMD5(md5(first)),
              body(first, type));
      return;
    }
    String upload =
        bucket
            .s3()
            .createMultipartUpload(
                create -> create.bucket(bucket.name()).key(key).contentType(type))
            .uploadId();
    try {
      var parts = new ArrayList<CompletedPart>();
      for (byte[] part = first; part.length > 0; part = in.readNBytes(partBytes)) {
        parts.add(uploadPart(key, upload, parts.size() + 1, part));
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

  private CompletedPart uploadPart(String key, String upload, int number, byte[] bytes) {
    if (number > MAX_PARTS) {
      throw new StreamException("S3 takes 10,000 parts at most; raise part-size");
    }
    String tag =
        bucket
            .s3()
            .uploadPart(
                part ->
                    part.bucket(bucket.name())
                        .key(key)
                        .uploadId(upload)
                        .partNumber(number)
                        .contentMD5(md5(bytes)),
                body(bytes, "application/octet-stream"))
            .eTag();
    return CompletedPart.builder().partNumber(number).eTag(tag).build();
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

  private static RequestBody body(byte[] bytes, String type) {
    return RequestBody.fromContentProvider(
        () -> new ByteArrayInputStream(bytes), bytes.length, type);
  }

  private static String md5(byte[] bytes) {
    return software.amazon.awssdk.utils.Md5Utils.md5AsBase64(bytes);
  }

  @Override
  public void close() {
    bucket.s3().close();
  }
}
