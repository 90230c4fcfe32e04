package dev.sluice.connector.s3.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import software.amazon.awssdk.core.exception.SdkException;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.AbortMultipartUploadRequest;
import software.amazon.awssdk.services.s3.model.AbortMultipartUploadResponse;
import software.amazon.awssdk.services.s3.model.CompleteMultipartUploadRequest;
import software.amazon.awssdk.services.s3.model.CompleteMultipartUploadResponse;
import software.amazon.awssdk.services.s3.model.CreateMultipartUploadRequest;
import software.amazon.awssdk.services.s3.model.CreateMultipartUploadResponse;
import software.amazon.awssdk.services.s3.model.HeadObjectRequest;
import software.amazon.awssdk.services.s3.model.HeadObjectResponse;
import software.amazon.awssdk.services.s3.model.UploadPartCopyRequest;
import software.amazon.awssdk.services.s3.model.UploadPartCopyResponse;

class ObjectCopyTest {
  /** Holds one object of 25 bytes, and fails to copy the part of one number. */
  private record Server(List<String> calls, int failing) implements S3Client {
    @Override
    public HeadObjectResponse headObject(HeadObjectRequest request) {
      return HeadObjectResponse.builder()
          .contentLength(25L)
          .contentType("text/csv")
          .metadata(Map.of("k", "v"))
          .build();
    }

    @Override
    public CreateMultipartUploadResponse createMultipartUpload(
        CreateMultipartUploadRequest request) {
      calls.add(request.key() + " " + request.contentType() + " " + request.metadata());
      return CreateMultipartUploadResponse.builder().uploadId("u").build();
    }

    @Override
    public UploadPartCopyResponse uploadPartCopy(UploadPartCopyRequest request) {
      if (request.partNumber() == failing) {
        throw SdkException.create("broken", null);
      }
      calls.add(request.copySourceRange());
      return UploadPartCopyResponse.builder().copyPartResult(result -> result.eTag("t")).build();
    }

    @Override
    public CompleteMultipartUploadResponse completeMultipartUpload(
        CompleteMultipartUploadRequest request) {
      calls.add("complete " + request.multipartUpload().parts().size());
      return CompleteMultipartUploadResponse.builder().build();
    }

    @Override
    public AbortMultipartUploadResponse abortMultipartUpload(AbortMultipartUploadRequest request) {
      calls.add("abort");
      return AbortMultipartUploadResponse.builder().build();
    }

    @Override
    public String serviceName() {
      return "s3";
    }

    @Override
    public void close() {}
  }

  private final List<String> calls = new ArrayList<>();

  @Test
  void largeObjectIsCopiedInPartsWithItsTypeAndMetadata() {
    new ObjectCopy(new Server(calls, 0), "bucket", 10).copy("a", "b");
    assertThat(calls)
        .containsExactly(
            "b text/csv {k=v}", "bytes=0-9", "bytes=10-19", "bytes=20-24", "complete 3");
  }

  @Test
  void copyThatFailsIsAborted() {
    assertThatThrownBy(() -> new ObjectCopy(new Server(calls, 2), "bucket", 10).copy("a", "b"))
        .hasMessage("broken");
    assertThat(calls).endsWith("bytes=0-9", "abort");
  }
}
