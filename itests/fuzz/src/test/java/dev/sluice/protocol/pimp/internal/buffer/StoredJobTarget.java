package dev.sluice.protocol.pimp.internal.buffer;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.transport.http.HttpException;
import dev.sluice.itests.fuzz.Target;
import java.util.List;
import java.util.stream.Stream;

/** What a store gives back for a job. */
public final class StoredJobTarget implements Target {
  @Override
  public List<byte[]> seeds() {
    return Stream.of(Terms.Life.values())
        .map(life -> JobRecord.create(new Terms("write", "read", 1, 2, 3, life), 4).encode())
        .toList();
  }

  @Override
  public void parse(byte[] input) throws Exception {
    Target.refusing(
        () -> {
          JobRecord job = JobRecord.decode(input);
          return assertThat(JobRecord.decode(job.encode())).isEqualTo(job);
        },
        HttpException.class);
  }
}
