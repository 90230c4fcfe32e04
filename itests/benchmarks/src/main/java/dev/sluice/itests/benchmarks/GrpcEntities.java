package dev.sluice.itests.benchmarks;

import dev.sluice.api.crypto.TlsIdentity;
import io.grpc.CallOptions;
import io.grpc.Grpc;
import io.grpc.KnownLength;
import io.grpc.ManagedChannel;
import io.grpc.MethodDescriptor;
import io.grpc.Server;
import io.grpc.ServerServiceDefinition;
import io.grpc.TlsChannelCredentials;
import io.grpc.TlsServerCredentials;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import io.grpc.stub.ClientCalls;
import io.grpc.stub.ServerCalls;
import io.grpc.stub.StreamObserver;
import java.io.ByteArrayInputStream;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.concurrent.CompletableFuture;

/**
 * Unary calls under mutual TLS, on direct executors. A message is a checksum and then the payload.
 */
final class GrpcEntities {
  private static final MethodDescriptor<byte[], byte[]> SEND =
      MethodDescriptor.newBuilder(new Bytes(), new Bytes())
          .setType(MethodDescriptor.MethodType.UNARY)
          .setFullMethodName("Entities/Send")
          .build();

  private GrpcEntities() {}

  static double rate(int size) throws IOException {
    TlsIdentity identity = Benchmarks.identity();
    File certificate = identity.certificate().toFile();
    File key = identity.key().toFile();
    File authority = identity.authority().toFile();
    Server server =
        NettyServerBuilder.forAddress(
                new InetSocketAddress(InetAddress.getLoopbackAddress(), 0),
                TlsServerCredentials.newBuilder()
                    .keyManager(certificate, key)
                    .trustManager(authority)
                    .clientAuth(TlsServerCredentials.ClientAuth.REQUIRE)
                    .build())
            .directExecutor()
            .addService(
                ServerServiceDefinition.builder("Entities")
                    .addMethod(SEND, ServerCalls.asyncUnaryCall(GrpcEntities::verify))
                    .build())
            .build()
            .start();
    ManagedChannel channel =
        Grpc.newChannelBuilderForAddress(
                "127.0.0.1",
                server.getPort(),
                TlsChannelCredentials.newBuilder()
                    .keyManager(certificate, key)
                    .trustManager(authority)
                    .build())
            .proxyDetector(address -> null)
            .directExecutor()
            .build();
    // One array serves all calls, as one does for Sluice: each call hashes it to the same checksum.
    byte[] message = Entities.payload(Entities.CHECKSUM_BYTES + size);
    return ClosedLoop.rate(Entities.inFlight(size), () -> send(channel, message));
  }

  private static CompletableFuture<Void> send(ManagedChannel channel, byte[] message) {
    System.arraycopy(checksum(message), 0, message, 0, Entities.CHECKSUM_BYTES);
    var done = new CompletableFuture<Void>();
    ClientCalls.asyncUnaryCall(
        channel.newCall(SEND, CallOptions.DEFAULT),
        message,
        new StreamObserver<>() {
          @Override
          public void onNext(byte[] reply) {}

          @Override
          public void onError(Throwable failure) {
            done.completeExceptionally(failure);
          }

          @Override
          public void onCompleted() {
            done.complete(null);
          }
        });
    return done;
  }

  private static void verify(byte[] message, StreamObserver<byte[]> reply) {
    if (!Arrays.equals(checksum(message), Arrays.copyOf(message, Entities.CHECKSUM_BYTES))) {
      throw new IllegalStateException("wrong checksum");
    }
    reply.onNext(new byte[16]);
    reply.onCompleted();
  }

  private static byte[] checksum(byte[] message) {
    MessageDigest sha256 = Entities.sha256();
    sha256.update(message, Entities.CHECKSUM_BYTES, message.length - Entities.CHECKSUM_BYTES);
    return sha256.digest();
  }

  private static final class Bytes implements MethodDescriptor.Marshaller<byte[]> {
    @Override
    public InputStream stream(byte[] value) {
      return new Sized(value);
    }

    @Override
    public byte[] parse(InputStream in) {
      try {
        var bytes = new byte[in.available()];
        in.readNBytes(bytes, 0, bytes.length);
        return bytes;
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }

  /** Lets gRPC write the array straight into its buffers, as it does a generated message. */
  private static final class Sized extends ByteArrayInputStream
      implements KnownLength, io.grpc.Drainable {
    Sized(byte[] bytes) {
      super(bytes);
    }

    @Override
    public int drainTo(OutputStream target) throws IOException {
      return (int) transferTo(target);
    }
  }
}
