//! Real BIRD routers, each in a network namespace of its own, wired as their files say.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::LazyLock;

use serde_json::Value;

/// Holds a namespace open, starts BIRD in it when told to, and ends it once its input closes. So
/// nothing outlives the test, however that ends.
const KEEPER: &str =
    r#"echo $$; read -r go || exit; bird -f -c "$0" -s "$0.ctl" & read -r stop; kill $!; wait"#;

static IS_ROOT: LazyLock<bool> =
    LazyLock::new(|| Command::new("id").arg("-u").output().unwrap().stdout == b"0\n");

pub(super) type Row = HashMap<String, String>;

pub(super) struct Lab {
    routers: HashMap<String, Router>,
    interfaces: Vec<Row>,
}

struct Router {
    loopback: String,
    keeper: Child,
    pid: String,
}

/// What every router's kernel holds at one moment.
pub(super) struct Tables<'a> {
    lab: &'a Lab,
    of_site: HashMap<&'a str, Vec<Value>>,
}

pub(super) fn rows(path: &Path) -> Vec<Row> {
    csv::Reader::from_path(path).unwrap().deserialize().map(Result::unwrap).collect()
}

fn as_root(program: &str) -> Command {
    let mut command = Command::new(if *IS_ROOT { "env" } else { "sudo" });
    command.arg(program);
    command
}

impl Router {
    fn new(folder: &Path, row: &Row) -> Self {
        let mut keeper = as_root("unshare");
        keeper.args(["--net", "sh", "-c", KEEPER]).arg(folder.join(&row["file"]));
        let mut keeper = keeper.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let first_line = BufReader::new(keeper.stdout.take().unwrap()).lines().next();
        let pid = first_line.expect("this test needs root, to make namespaces").unwrap();
        Self { loopback: row["router_id"].clone(), keeper, pid }
    }

    fn run(&self, script: &str) -> Vec<u8> {
        let mut command = as_root("nsenter");
        let output = command.args(["-t", &self.pid, "-n", "sh", "-ec", script]).output().unwrap();
        assert!(output.status.success(), "{script}: {}", String::from_utf8_lossy(&output.stderr));
        output.stdout
    }
}

impl Drop for Router {
    fn drop(&mut self) {
        // This closes its input first.
        let _ = self.keeper.wait();
    }
}

impl Lab {
    pub(super) fn start(folder: &Path) -> Self {
        let routers = rows(&folder.join("routers.csv")).into_iter();
        let routers = routers.map(|row| (row["site"].clone(), Router::new(folder, &row))).collect();
        let mut lab = Self { routers, interfaces: rows(&folder.join("interfaces.csv")) };
        for end in &lab.interfaces {
            let far = lab.far_end(end);
            if end["interface"] < far["interface"] {
                let (name, peer) = (&end["interface"], &far["interface"]);
                let pid = &lab.routers[&far["site"]].pid;
                lab.routers[&end["site"]].run(&format!(
                    "ip link add name {name} type veth peer name {peer} netns {pid}"
                ));
            }
        }
        for (site, router) in &mut lab.routers {
            let own = lab.interfaces.iter().filter(|end| end["site"] == *site);
            let own = own.map(|end| (end["address"].clone(), end["interface"].as_str()));
            let script =
                own.chain([(format!("{}/32", router.loopback), "lo")]).map(|(at, name)| {
                    format!("ip address add {at} dev {name}; ip link set dev {name} up\n")
                });
            router.run(&script.collect::<String>());
            writeln!(router.keeper.stdin.as_ref().unwrap(), "go").unwrap();
        }
        lab
    }

    /// Makes a connection lose every packet, or none. Like a radio that fades, it keeps its carrier.
    pub(super) fn fade(&self, connection: usize, is_faded: bool) {
        for end in self.interfaces.iter().filter(|end| end["connection"] == connection.to_string())
        {
            let (verb, queue) = if is_faded { ("add", "pfifo limit 0") } else { ("del", "") };
            let name = &end["interface"];
            self.routers[&end["site"]].run(&format!("tc qdisc {verb} dev {name} root {queue}"));
        }
    }

    pub(super) fn tables(&self) -> Tables<'_> {
        let table = |router: &Router| serde_json::from_slice(&router.run("ip -j route")).unwrap();
        let tables = self.routers.iter().map(|(site, router)| (site.as_str(), table(router)));
        Tables { lab: self, of_site: tables.collect() }
    }

    fn far_end(&self, end: &Row) -> &Row {
        let is_far =
            |far: &&Row| far["connection"] == end["connection"] && far["site"] == end["neighbour"];
        self.interfaces.iter().find(is_far).unwrap()
    }
}

impl Tables<'_> {
    /// The connections that a packet crosses, and the site where its routes end. With no site to go
    /// `to`, it follows the default routes.
    pub(super) fn follow<'a>(&'a self, from: &'a str, to: Option<&str>) -> (Vec<usize>, &'a str) {
        let target = to.map_or("default", |site| &self.lab.routers[site].loopback);
        let (mut connections, mut site) = (Vec::new(), from);
        while connections.len() <= self.of_site.len()
            && let Some(far) = self.next(site, target)
        {
            connections.push(far["connection"].parse().unwrap());
            site = &far["site"];
        }
        (connections, site)
    }

    /// The interface that a site's route leads to, if it has the address that the route names.
    fn next(&self, site: &str, target: &str) -> Option<&Row> {
        let route = self.of_site[site].iter().find(|route| route["dst"] == target)?;
        let is_used = |end: &&Row| end["site"] == site && route["dev"] == end["interface"];
        let far = self.lab.far_end(self.lab.interfaces.iter().find(is_used)?);
        (route["gateway"] == far["address"].split('/').next()?).then_some(far)
    }
}
