package dev.sluice.protocol.pimp.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.codec.Fields;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.store.StoreUnavailableException;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.transport.http.HttpException;
import dev.sluice.api.transport.http.HttpRequest;
import dev.sluice.api.transport.http.HttpResponse;
import dev.sluice.api.transport.http.UpstreamException;
import dev.sluice.kit.Attribute;
import dev.sluice.kit.RunHeaders;
import dev.sluice.protocol.pimp.Job;
import dev.sluice.protocol.pimp.internal.buffer.Buffer;
import dev.sluice.protocol.pimp.internal.client.ClientOptions;
import dev.sluice.protocol.pimp.internal.client.JobWriter;
import dev.sluice.protocol.pimp.internal.client.Reasons;
import dev.sluice.protocol.pimp.internal.client.Sender;
import dev.sluice.protocol.pimp.internal.wire.JobMetadata;
import dev.sluice.protocol.pimp.internal.wire.Meta;
import dev.sluice.protocol.pimp.internal.wire.Names;
import dev.sluice.protocol.pimp.internal.wire.Wire;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeoutException;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * One {@code POST /run/NAME}. Its job is created, and its caller answered, once the route's result
 * has begun, so that an upstream's refusal can still be the answer. Each action follows the last.
 */
final class Run implements JobWriter {
  private final Buffer buffer;
  private final Job job;
  private final Fields terms;
  private final Sender sender;
  private final CompletableFuture<HttpResponse> answer;
  private boolean created;

  private Run(
      Buffer buffer, Job job, Fields terms, Sender sender, CompletableFuture<HttpResponse> answer) {
    this.buffer = buffer;
    this.job = job;
    this.terms = terms;
    this.sender = sender;
    this.answer = answer;
  }

  /** Runs the route on a request's body, and gives the response. */
  static CompletableFuture<HttpResponse> start(
      Admission.Ticket ticket,
      HttpRequest request,
      Wire wire,
      Buffer buffer,
      BiFunction<Job, Options, Sender> senders) {
    Job job = Job.random();
    Optional<String> readKey = request.header("pimp-read-key").map(Names::secret);
    var input =
        new TriggerSource.Input(
            ticket.body(),
            request
                .header("content-type")
                .filter(JobMetadata::isContentType)
                .orElse(JobMetadata.UNKNOWN.contentType()),
            () -> wire.decode("the body", ticket.body().array()),
            attributes(request, wire));
    var answer = new CompletableFuture<HttpResponse>();
    var reply =
        new Reply(
            options -> {
              Fields terms = ClientOptions.terms(job, options).put("readKey", readKey.orElse(null));
              return new Run(buffer, job, terms, senders.apply(job, options), answer);
            });
    ticket
        .source()
        .run(job, ticket.source().stream(job, input, reply), reply)
        .whenComplete(
            (unused, failure) -> {
              ticket.leave().run();
              if (failure != null) {
                refuse(answer, failure);
              }
            });
    return answer;
  }

  @Override
  public CompletableFuture<Void> write(ByteStream stream) {
    return stream
        .settledMetadata()
        .thenCompose(
            metadata ->
                create(sender.describe(metadata))
                    .thenCompose(unused -> sender.write(stream.relabel(metadata))))
        .whenComplete(ByteStreams.cancelOnFailure(stream));
  }

  @Override
  public CompletableFuture<Void> end(@Nullable Throwable failure) {
    if (created) {
      return sender.end(failure);
    }
    return failure != null
        ? failedFuture(failure)
        : create(JobMetadata.UNKNOWN).thenCompose(unused -> sender.end(null));
  }

  private static Map<String, String> attributes(HttpRequest request, Wire wire) {
    Metadata told =
        Metadata.named("")
            .withAttributes(
                request
                    .header("pimp-meta")
                    .map(json -> Meta.ofCaller(wire, wire.decode("meta", asUtf8(json))))
                    .orElse(Map.of()));
    String rest = request.uri().getRawPath().replaceFirst("^/run/[^/]*", "");
    return RunHeaders.add(
            rest.isEmpty() ? told : Attribute.RUN_PATH.set(told, rest), request.headers())
        .attributes();
  }

  /** A header arrives as one character for each byte. curl sends UTF-8, and a browser Latin-1. */
  private static byte[] asUtf8(String header) {
    byte[] sent = header.getBytes(ISO_8859_1);
    return Arrays.equals(new String(sent, UTF_8).getBytes(UTF_8), sent)
        ? sent
        : header.getBytes(UTF_8);
  }

  private CompletableFuture<Void> create(JobMetadata metadata) {
    return buffer
        .createRun(job.id(), terms)
        .thenRun(
            () -> {
              created = true;
              answer.complete(
                  buffer
                      .follow(job.id(), metadata)
                      .withHeader("content-location", "/pimp/" + job.id()));
            });
  }

  /** Answers a caller whose run has failed before it had a job. */
  private static void refuse(CompletableFuture<HttpResponse> answer, Throwable failure) {
    StreamException.find(failure, UpstreamException.class)
        .ifPresent(upstream -> answer.complete(upstream.answer()));
    Throwable cause = StreamException.unwrap(failure);
    boolean ours = cause instanceof HttpException || cause instanceof StoreUnavailableException;
    int status = StreamException.find(failure, TimeoutException.class).isPresent() ? 504 : 502;
    answer.completeExceptionally(ours ? cause : new HttpException(status, Reasons.ofRun(failure)));
  }
}
