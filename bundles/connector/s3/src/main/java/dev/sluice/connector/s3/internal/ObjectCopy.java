package dev.sluice.connector.s3.internal;

import java.util.ArrayList;
import software.amazon.awssdk.core.exception.SdkException;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.CompletedPart;
import software.amazon.awssdk.services.s3.model.HeadObjectResponse;

/**
 * Copies an object within a bucket, on the server. Calls block.
 *
 * @param most the most bytes that one request may copy
 */
record ObjectCopy(S3Client s3, String bucket, long most) {
  /** S3's own limit. Its largest object is 10,000 such parts. */
  static final long MAX_BYTES = 5_000_000_000L;

  void copy(String from, String to) {
    HeadObjectResponse head = s3.headObject(ask -> ask.bucket(bucket).key(from));
    if (head.contentLength() <= most) {
      s3.copyObject(
          copy ->
              copy.sourceBucket(bucket)
                  .sourceKey(from)
                  .destinationBucket(bucket)
                  .destinationKey(to));
      return;
    }
    String upload =
        s3.createMultipartUpload(
                create ->
                    create
                        .bucket(bucket)
                        .key(to)
                        .contentType(head.contentType())
                        .metadata(head.metadata()))
            .uploadId();
    try {
      var parts = new ArrayList<CompletedPart>();
      for (long start = 0; start < head.contentLength(); start += most) {
        int number = parts.size() + 1;
        String range = "bytes=" + start + "-" + (Math.min(start + most, head.contentLength()) - 1);
        String tag =
            s3.uploadPartCopy(
                    part ->
                        part.sourceBucket(bucket)
                            .sourceKey(from)
                            .copySourceIfMatch(head.eTag())
                            .copySourceRange(range)
                            .destinationBucket(bucket)
                            .destinationKey(to)
                            .uploadId(upload)
                            .partNumber(number))
                .copyPartResult()
                .eTag();
        parts.add(CompletedPart.builder().partNumber(number).eTag(tag).build());
      }
      s3.completeMultipartUpload(
          complete ->
              complete
                  .bucket(bucket)
                  .key(to)
                  .uploadId(upload)
                  .multipartUpload(all -> all.parts(parts)));
    } catch (SdkException e) {
      try {
        s3.abortMultipartUpload(abort -> abort.bucket(bucket).key(to).uploadId(upload));
      } catch (SdkException leftToTheBucketsRule) {
        e.addSuppressed(leftToTheBucketsRule);
      }
      throw e;
    }
  }
}
