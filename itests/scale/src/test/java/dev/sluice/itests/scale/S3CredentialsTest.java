package dev.sluice.itests.scale;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.itests.support.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Each source of credentials is a mock on loopback. A container's stands for the node's role. */
class S3CredentialsTest extends WithServers {
  private static final String LATER = "2099-01-01T00:00:00Z";

  private final List<String> signers = new CopyOnWriteArrayList<>();
  private Mock aws;
  private Mock sts;

  @BeforeEach
  void serveEverySource() throws IOException {
    aws =
        new Mock()
            .on(
                "/bucket",
                (call, body) -> {
                  signers.add(
                      call.getRequestHeaders()
                          .getFirst("authorization")
                          .replaceFirst(".*Credential=(\\w+).*", "$1"));
                  return new Mock.Reply(200, "");
                })
            .on("/node", 200, containerKeys("NODE"))
            .on(
                "/sso",
                200,
                """
            {"roleCredentials": {"accessKeyId": "PERSON", "secretAccessKey": "s", "sessionToken": "t", "expiration": 4070908800000}}""");
    sts =
        new Mock()
            .on(
                "/",
                200,
                """
            <AssumeRoleWithWebIdentityResponse><AssumeRoleWithWebIdentityResult><Credentials>
            <AccessKeyId>POD</AccessKeyId><SecretAccessKey>s</SecretAccessKey>
            <SessionToken>t</SessionToken><Expiration>%s</Expiration>
            </Credentials><AssumedRoleUser><Arn>arn:aws:sts::123456789012:assumed-role/pod/s</Arn>
            </AssumedRoleUser></AssumeRoleWithWebIdentityResult></AssumeRoleWithWebIdentityResponse>"""
                    .formatted(LATER));
    sluice
        .env("AWS_EC2_METADATA_DISABLED", "true")
        .env("AWS_REGION", "eu-west-1")
        .env("AWS_CONFIG_FILE", "config")
        .env("AWS_SHARED_CREDENTIALS_FILE", "absent")
        .env("AWS_CONTAINER_CREDENTIALS_FULL_URI", aws.url() + "/node")
        .env("AWS_ENDPOINT_URL", sts.url())
        .env("AWS_ENDPOINT_URL_STS", sts.url())
        .env("AWS_ENDPOINT_URL_SSO", aws.url() + "/sso");
    Files.writeString(folder.resolve("token"), "a-token");
  }

  @AfterEach
  void stopServing() {
    aws.close();
    sts.close();
  }

  @Test
  void podsOwnRoleComesBeforeTheNodes() {
    sluice
        .env("AWS_WEB_IDENTITY_TOKEN_FILE", folder.resolve("token").toString())
        .env("AWS_ROLE_ARN", "arn:aws:iam::123456789012:role/pod");
    sh(sluice("pipe token '" + sink() + "'"));
    assertThat(signers).containsExactly("POD");
  }

  @Test
  void profileWithSingleSignOnIsUsed() throws IOException {
    Files.writeString(
        folder.resolve("config"),
        """
        [default]
        sso_session = work
        sso_account_id = 123456789012
        sso_role_name = person
        [sso-session work]
        sso_start_url = %s/start
        sso_region = eu-west-1
        """
            .formatted(aws.url()));
    Files.writeString(
        folder.resolve("session"), "{\"accessToken\": \"t\", \"expiresAt\": \"" + LATER + "\"}");
    sh(
        "mkdir -p .aws/sso/cache; mv session .aws/sso/cache/$(printf work | sha1sum | cut -c-40).json");
    sh(sluice("pipe token '" + sink() + "'"));
    assertThat(signers).containsExactly("PERSON");
  }

  @Test
  void fileWaitsWhileNoSourceGivesCredentials() throws IOException {
    sluice.env("AWS_CONTAINER_CREDENTIALS_FULL_URI", aws.url() + "/late");
    Files.writeString(folder.resolve("g.yaml"), "routes: {r: {from: in/, to: \"" + sink() + "\"}}");
    Run gateway =
        sluice
            .shell("mkdir in; cp token in/; " + sluice("run g.yaml"))
            .awaitMessage("waits to be tried again");
    aws.on("/late", 200, containerKeys("LATE"));
    gateway.awaitThat(() -> !sh("find in -mindepth 2 -name token").isEmpty());
    assertThat(folder.resolve("in/done/token")).exists();
    assertThat(signers).containsExactly("LATE");
  }

  private static String containerKeys(String id) {
    return """
        {"AccessKeyId": "%s", "SecretAccessKey": "s", "Token": "t", "Expiration": "%s"}"""
        .formatted(id, LATER);
  }

  private String sink() {
    return "s3://bucket/a/?credentials=sdk&endpoint=" + aws.url();
  }

  private static String sluice(String arguments) {
    return "HOME=$PWD exec env -u AWS_ACCESS_KEY_ID -u AWS_SECRET_ACCESS_KEY -u AWS_PROFILE $SLUICE "
        + arguments;
  }
}
